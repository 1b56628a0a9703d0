import { annotatedFormat } from './annotated.js';
import { caretFormat } from './caret.js';
import type { Format } from './format.js';
import { githubFormat } from './github.js';
import { jsonFormat } from './json.js';
import { sarifFormat } from './sarif.js';

export const FORMAT_NAMES = ['annotated', 'caret', 'json', 'sarif', 'github'] as const;

export type FormatName = (typeof FORMAT_NAMES)[number];

export const FORMATS: Readonly<Record<FormatName, Format>> = {
  annotated: annotatedFormat,
  caret: caretFormat,
  json: jsonFormat,
  sarif: sarifFormat,
  github: githubFormat,
};
