// JSON and YAML as people write them, read into plain data.
import { isAlias, isMap, isScalar, isSeq, Lexer, parseAllDocuments, type ParsedNode, type YAMLMap } from 'yaml';
import { show } from '../errors.js';
import { checkLimit } from '../limits.js';
import { isRecord } from '../problem/checks.js';
import { fileLimits } from './limits.js';
import { badFile, decodeText, lineAt } from './text.js';

interface Source {
  name: string;
  text: string;
  legacy: boolean;
}

const mistakeAt = ({ name, text }: Source, offset: number, complaint: string): Error =>
  badFile(name, complaint, lineAt(text, offset));

const checkDepth = ({ name }: Source, depth: number): void =>
  checkLimit(name, 'levels of nesting', depth, fileLimits.depth, 'Nest less, and let no alias hold itself.');

function checkKey(source: Source, offset: number, key: string, seen: Set<string>): void {
  if (key === '__proto__') throw mistakeAt(source, offset, '"__proto__" cannot be a key. Choose another name.');
  if (seen.has(key)) throw mistakeAt(source, offset, `the key ${show(key)} is given twice. Keep one.`);
  seen.add(key);
}

/** A comment may be in any code page, but a value would be a guess. */
function checkEncoding(source: Source, offset: number, value: string): void {
  if (!source.legacy || /^\p{ASCII}*$/u.test(value)) return;
  throw mistakeAt(source, offset, `${show(value)} is in an unknown code page. Save the file as UTF-8.`);
}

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

/** Builds plain data from YAML's tree, counting what aliases repeat. */
class YamlReader {
  private readonly anchors = new Map<string, ParsedNode>();
  private repeated = 0;

  constructor(private readonly source: Source) {}

  read(node: ParsedNode | null, depth = 0, aliased = false): unknown {
    if (!node) return null;
    checkDepth(this.source, depth);
    const remedy = 'Use fewer aliases.';
    if (aliased) checkLimit(this.source.name, 'aliased values', ++this.repeated, fileLimits.aliasedValues, remedy);
    if (isAlias(node)) {
      const target = this.anchors.get(node.source);
      if (target) return this.read(target, depth, true);
      throw mistakeAt(this.source, node.range[0], `*${node.source} names no anchor. Quote text that starts with *.`);
    }
    if (node.anchor && !aliased) this.anchors.set(node.anchor, node);
    if (isMap(node)) return this.readMap(node, depth, aliased);
    if (isSeq(node)) return node.items.map((item) => this.read(item, depth + 1, aliased));
    if (typeof node.value === 'string') checkEncoding(this.source, node.range[0], node.value);
    return node.value;
  }

  private readMap({ items, range }: YAMLMap.Parsed, depth: number, aliased: boolean): unknown {
    const seen = new Set<string>();
    const merged: [string, unknown][] = [];
    const own = items.flatMap(({ key, value }): [string, unknown][] => {
      const offset = (key?.range ?? range)[0];
      if (!isScalar(key)) throw mistakeAt(this.source, offset, 'a key must be a word. Put formulas in quotes.');
      if (!value && /^\d/.test(key.source)) {
        throw mistakeAt(
          this.source,
          offset,
          `${show(key.source)} has no key. Write decimals with a point, not a comma.`,
        );
      }
      checkKey(this.source, offset, key.source, seen);
      const content = this.read(value, depth + 1, aliased);
      if (key.source !== '<<') return [[key.source, content]];
      for (const part of [content].flat().reverse()) {
        if (!isRecord(part)) throw mistakeAt(this.source, offset, '<< merges objects only. Give it an alias of one.');
        for (const entry of Object.entries(part)) merged.push(entry);
      }
      return [];
    });
    return Object.fromEntries([...merged, ...own]);
  }
}

/** The parser recurses, so brackets are counted first. */
function checkBrackets(source: Source): void {
  let depth = 0;
  for (const token of new Lexer().lex(source.text)) {
    if (token === '[' || token === '{') checkDepth(source, ++depth);
    else if (token === ']' || token === '}') depth = Math.max(0, depth - 1);
  }
}

function readYaml(source: Source): unknown {
  checkLimit(
    source.name,
    'characters of YAML',
    source.text.length,
    fileLimits.yamlBytes,
    'Move the samples to a file of their own.',
  );
  checkBrackets(source);
  // The core schema reads 1e-3 as a number and the key y as a word, even under a %YAML 1.1 line.
  const options = { schema: 'core', merge: false, uniqueKeys: false, prettyErrors: false, resolveKnownTags: false };
  const documents = parseAllDocuments(source.text, options);
  const [error] = documents.flatMap(({ errors, warnings }) => [
    ...errors.slice(0, 1),
    ...warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED').slice(0, 1),
  ]);
  if (error) {
    const remedy =
      error.code === 'TAB_AS_INDENT'
        ? 'Indent with spaces.'
        : 'Check the commas, brackets and indentation, and put formulas in quotes.';
    throw mistakeAt(source, error.pos[0], `${error.message.slice(0, 200)}. ${remedy}`);
  }
  const filled = documents.filter(({ contents }) => contents && !(isScalar(contents) && contents.value === null));
  if (filled.length === 0) throw badFile(source.name, 'is empty. Write a problem in JSON or YAML.');
  if (filled.length > 1)
    throw mistakeAt(source, filled[1].range[0], 'a second document starts here. Keep one in a file.');
  return new YamlReader(source).read(filled[0].contents);
}

function readJson(source: Source): unknown {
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

/** Whether the first line that is no comment opens an object or a list of numbers. */
export function isJson(text: string): boolean {
  const head = text.slice(0, 2 ** 16).replace(/\/\*[^]*?(?:\*\/|$)|(?:\/\/|#).*/g, '');
  return /^\s*(?:\{|\[[\s[]*[-+.\d])/.test(head);
}

/** Reads JSON, with comments and trailing commas, or YAML. The content decides which, not the name. */
export function parseDocument(bytes: Uint8Array, name: string): unknown {
  checkLimit(name, 'bytes', bytes.length, fileLimits.jsonBytes, 'Move the samples to a .npy file.');
  const { text, legacy } = decodeText(bytes, name, 'Give plain text in JSON or YAML.');
  // Text pasted from a web page is indented with spaces that do not break.
  const source = { name, text: text.replace(/[\u00a0\u202f]/g, ' '), legacy };
  return isJson(source.text) ? readJson(source) : readYaml(source);
}
