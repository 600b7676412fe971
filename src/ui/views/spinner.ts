import { styled, type Line } from '../text/line.js';

const FRAMES = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
export const FRAME_MS = 80;

export function spinner(elapsedMs: number): Line {
  return styled('active', FRAMES.charAt(Math.floor(elapsedMs / FRAME_MS) % FRAMES.length));
}
