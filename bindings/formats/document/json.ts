// JSON with comments and trailing commas.
import { checkLimit } from '../../limits.js';
import { fileLimits } from '../limits.js';
import { badFile, lineAt } from '../text.js';
import { checkDepth, checkEncoding, checkKey, mistakeAt, type Source } from './source.js';
import { readYaml } from './yaml.js';

/** The offset just past the string that opens at `start`. */
function stringEnd(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== text[start] && text[at] !== '\n') at += text[at] === '\\' ? 2 : 1;
  return at + 1;
}

/** Blanks comments and trailing commas, keeping every offset, and refuses what JSON.parse would let pass. */
function plainJson(source: Source): string {
  const { text } = source;
  const pieces: string[] = [];
  const keys: Set<string>[] = [];
  const token = /["'{}[\]#]|\/[/*]|,(?=\s*[\]}/#])/g;
  const colon = /\s*:/y;
  let [copied, count, comma] = [0, 0, -1];
  const blank = (from: number, to: number): void => {
    pieces.push(
      text.slice(copied, from),
      text.slice(from, to).replace(/[^\n]+/g, (run) => ' '.repeat(run.length)),
    );
    copied = token.lastIndex = to;
  };
  for (let match; (match = token.exec(text));) {
    const { 0: found, index } = match;
    checkLimit(
      source.name,
      'lists, objects and keys',
      ++count,
      fileLimits.jsonContainers,
      'Write samples as one list.',
    );
    // A comma stays in doubt for as long as only comments follow it.
    if (comma >= 0 && text.slice(copied, index).trim()) comma = -1;
    if (found === '#' || found[0] === '/') {
      const end = found === '/*' ? text.indexOf('*/', index + 2) : text.indexOf('\n', index);
      if (end < 0 && found === '/*') throw mistakeAt(source, index, 'this comment never ends. Close it with */.');
      blank(index, end < 0 ? text.length : found === '/*' ? end + 2 : end);
      continue;
    }
    if (found === '{' || found === '[') checkDepth(source, keys.push(new Set()));
    else if (found === '}' || found === ']') {
      keys.pop();
      if (comma >= 0) pieces[comma] = ' ';
    } else if (found !== ',') {
      const content = text.slice(index + 1, (colon.lastIndex = token.lastIndex = stringEnd(text, index)) - 1);
      checkEncoding(source, index, content);
      if (colon.test(text)) checkKey(source, index, content, keys.at(-1) ?? new Set());
    }
    comma = found === ',' ? pieces.push(text.slice(copied, index), ',') - 1 : -1;
    if (found === ',') copied = index + 1;
  }
  return pieces.join('') + text.slice(copied);
}

export function readJson(source: Source): unknown {
  const text = plainJson(source);
  try {
    return JSON.parse(text);
  } catch (error) {
    const curly = text.search(/[{,:[]\s*[“”„‘’]/);
    if (curly >= 0)
      throw mistakeAt(source, curly + text.slice(curly).search(/[“”„‘’]/), 'has curly quotes. Type straight ones (").');
    // YAML's flow style covers what people add to JSON (bare keys, single quotes, .5), and its errors have lines.
    if (text.length <= fileLimits.yamlBytes) return readYaml({ ...source, text: text.replace(/\t/g, ' ') });
    const { message } = error as Error;
    const offset = /position (\d+)/.exec(message)?.[1];
    throw badFile(source.name, `${message}. Correct the JSON.`, offset ? lineAt(text, +offset) : undefined);
  }
}
