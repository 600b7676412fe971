// What every store must do.
import { describe } from 'vitest';
import { skipPostgres } from '../support/postgres.js';
import { cluster } from './cluster.js';
import { decisionsContract } from './contract/decisions.js';
import { historyContract } from './contract/history.js';
import { leadContract } from './contract/lead.js';
import { lockContract } from './contract/lock.js';
import { memoryContract } from './contract/memory.js';
import { stateContract } from './contract/state.js';
import { scratch as scratchFolder } from './scratch.js';

describe('the file store', () => contract(scratchFolder));
describe.skipIf(skipPostgres)('the PostgreSQL store', () => contract(cluster().scratch));

function contract(scratch) {
  describe('state', () => stateContract(scratch));
  describe('lock', () => lockContract(scratch));
  describe('history', () => historyContract(scratch));
  describe('lead', () => leadContract(scratch));
  describe('memory', () => memoryContract(scratch));
  describe('decisions', () => decisionsContract(scratch));
}
