import { displayPath, Failure } from '../../diagnostics/index.js';
import { findModelFile, isSmartFrog, type LoadedModel } from '../../model/index.js';
import { openModel } from '../../workspace/open.js';
import { refusePlanAs } from '../../workspace/saved-plan/recognise.js';
import { withAnswers } from './answers.js';
import { languageOptions, type LanguageFlags } from './flags.js';
import { tuneForModel } from './tuning.js';

/** As it is written. */
export async function modelFor(argument: string | undefined, flags: LanguageFlags): Promise<LoadedModel> {
  refusePlanAs('model', argument);
  await tuneForModel(findModelFile(argument));
  const model = await withAnswers(languageOptions(flags), (options) => openModel(argument, options));
  if (flags.set?.length && !isSmartFrog(model.path))
    throw Failure.of(`\`--set\` is for user variables, and ${displayPath(model.path)} cannot have any`, {
      hint: 'leave it out, and change the value in the model; only a `.sf` model has user variables',
    });
  return model;
}
