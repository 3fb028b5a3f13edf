import { parseGeoJson, type Profile, type ProfileProblem } from '@datablock/core';
import { checkProfile } from '@datablock/core/profile-schema';
import { formatMegabytes } from '@datablock/feeds';
import type { FeatureCollection } from 'geojson';
import { findNodeAtLocation, type ParseError, parseTree, printParseErrorCode, visit } from 'jsonc-parser';
import { createHash } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import { dirname, isAbsolute, join } from 'node:path';
import { causeOf, messageOf, UsageError } from '../errors.ts';
import { SERVER_LIMITS } from '../limits.ts';

const MAX_DEPTH = 16;

interface LoadedLayer {
  name: string;
  features: FeatureCollection;
  /** The page fetches the layer as this text, by this digest of it. */
  json: Buffer;
  digest: string;
}

export interface LoadedProfile {
  profile: Profile;
  /** These are in the order of the profile's `layers`. */
  layers: LoadedLayer[];
}

/** The message has the form `FILE:LINE:COLUMN: PLACE: CAUSE`, and `place` is all that follows the file's name. */
export class ProfileError extends UsageError {
  constructor(
    file: string,
    readonly place: string,
  ) {
    super(file + place);
  }
}

/** Reads a profile and its layers. `onFile` is told of each file before it is read. */
export async function readProfile(path: string, onFile?: (path: string) => Promise<void>): Promise<LoadedProfile> {
  const read = (file: string, maxBytes: number) => Promise.resolve(onFile?.(file)).then(() => readText(file, maxBytes));
  const text = await read(path, SERVER_LIMITS.profileBytes).catch((error: unknown) => {
    throw new ProfileError(path, `: ${causeOf(error)}`);
  });
  const fail = (problem: ProfileProblem) => new ProfileError(path, describe(text, problem));
  const checked = checkProfile(parseProfileJson(text, path));
  if ('problem' in checked) throw fail(checked.problem);
  const { profile } = checked;

  const layers: LoadedLayer[] = [];
  for (const [i, { name, file }] of profile.layers.entries()) {
    try {
      const source = await read(isAbsolute(file) ? file : join(dirname(path), file), SERVER_LIMITS.layerBytes);
      parseJson(source, file);
      const features = parseGeoJson(source);
      const json = Buffer.from(JSON.stringify(features));
      layers.push({ name, features, json, digest: createHash('sha256').update(json).digest('hex').slice(0, 32) });
    } catch (error) {
      const message = error instanceof ProfileError ? messageOf(error) : `${file}: ${causeOf(error)}`;
      throw fail({ path: ['layers', i, 'file'], message });
    }
  }
  for (const [i, { inside }] of profile.watch.entries()) {
    const features = layers.find(({ name }) => name === inside)?.features.features;
    if (features && !features.some(({ geometry }) => geometry.type.endsWith('Polygon')))
      throw fail({ path: ['watch', i, 'inside'], message: `the layer "${inside}" has no polygon to be inside of` });
  }
  return { profile, layers };
}

async function readText(path: string, maxBytes: number): Promise<string> {
  const stats = await stat(path);
  if (stats.isDirectory()) throw new Error('it is a folder');
  if (stats.size > maxBytes) throw new Error(`it is larger than ${formatMegabytes(maxBytes)}`);
  // The decoder drops the byte order mark that some editors write.
  return new TextDecoder().decode(await readFile(path));
}

const SYNTAX_CAUSES: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: 'text and keys need double quotes',
  InvalidCommentToken: 'JSON has no comments',
  PropertyNameExpected: 'expected a key in double quotes, and no comma may follow the last one',
  ValueExpected: 'expected a value, and no comma may follow the last one',
  ColonExpected: 'expected a colon',
  CommaExpected: 'expected a comma before this',
  CloseBraceExpected: 'expected }',
  CloseBracketExpected: 'expected ]',
  EndOfFileExpected: 'expected the end of the file',
  UnexpectedEndOfString: 'a closing quote is missing',
  InvalidEscapeCharacter: 'a backslash must be written \\\\',
};

/** Node's own parser does not always say where a mistake is, so a slower one then looks for it. */
function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    if (text.trim() === '') throw new ProfileError(file, ': it is empty');
    const errors: ParseError[] = [];
    try {
      parseTree(text, errors, { disallowComments: true });
    } catch {
      // Very deep nesting overflows the stack, and then the place stays unknown.
    }
    const first = errors.at(0);
    const cause = first && SYNTAX_CAUSES[printParseErrorCode(first.error)];
    throw new ProfileError(
      file,
      `${first ? positionAt(text, first.offset) : ''}: not JSON${cause ? `: ${cause}` : ''}`,
    );
  }
}

/** Refuses what the schema cannot report: a key that parsing drops, and nesting that would overflow the stack. */
function parseProfileJson(text: string, file: string): unknown {
  const json = parseJson(text, file);
  const error = (offset: number, cause: string) => new ProfileError(file, `${positionAt(text, offset)}: ${cause}`);
  const keysByDepth: Set<string>[] = [];
  function enter(offset: number) {
    if (keysByDepth.push(new Set()) > MAX_DEPTH) throw error(offset, 'lists and objects are nested too deeply');
  }
  const leave = () => void keysByDepth.pop();
  function onObjectProperty(key: string, offset: number) {
    const keys = keysByDepth[keysByDepth.length - 1];
    if (key === '__proto__') throw error(offset, '"__proto__" cannot be a key');
    if (keys.has(key)) throw error(offset, `the key "${key}" is there twice`);
    keys.add(key);
  }
  visit(text, { onObjectBegin: enter, onArrayBegin: enter, onObjectEnd: leave, onArrayEnd: leave, onObjectProperty });
  return json;
}

function positionAt(text: string, offset: number): string {
  const lines = text.slice(0, offset).split('\n');
  return `:${lines.length}:${lines[lines.length - 1].length + 1}`;
}

/** A key that is missing is reported at the object that lacks it. */
function describe(text: string, { path, message }: ProfileProblem): string {
  const root = parseTree(text);
  let node;
  for (let depth = path.length; root && !node; depth--) node = findNodeAtLocation(root, path.slice(0, depth));
  const offset = (node?.parent?.type === 'property' ? node.parent : node)?.offset ?? 0;
  const place = path.map((key, i) => (typeof key === 'number' ? `[${key}]` : i > 0 ? `.${key}` : key)).join('');
  return `${positionAt(text, offset)}: ${place && `${place}: `}${message}`;
}
