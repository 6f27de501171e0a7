import { type Field, isMany, isPlain, type PathInfo, type Target } from './field.ts';

const LABEL_NAMES = [
  ['name'],
  ['title'],
  ['displayname'],
  ['fullname'],
  ['label'],
  ['firstname', 'lastname'],
];
const MOST_RELATED_FIELDS = 50;

export interface TargetInfo {
  readonly plural: string;
  readonly key: string | null;
  readonly paths: readonly PathInfo[];
}

export function buildTarget(name: string, info: TargetInfo | undefined): Target {
  const plain = info?.paths.filter(isPlain) ?? [];
  const key = plain.find(({ path }) => path === info?.key);
  return {
    name,
    plural: info?.plural,
    key,
    label: chooseLabel(plain, key),
    fields: plain.slice(0, MOST_RELATED_FIELDS),
  };
}

/** Plugins do not say what a record is called, so this takes the fields that most likely say it. */
function chooseLabel(fields: readonly Field[], key: Field | undefined): Field[] {
  const texts = fields.filter(({ type }) => type === 'String');
  const byName = new Map(texts.map((field) => [field.path.toLowerCase().replaceAll('_', ''), field]));
  const names = LABEL_NAMES.find((candidate) => candidate.every((name) => byName.has(name)));
  if (names) return names.flatMap((name) => byName.get(name) ?? []);
  const fallback = key ?? texts.find(({ required }) => required) ?? texts[0];
  return fallback ? [fallback] : [];
}

/** The target's own fields, as paths from the type that holds the reference. */
export function relatedFields(field: Field): Field[] {
  if (field.kind !== 'REFERENCE' || isMany(field) || !field.target) return [];
  return field.target.fields.map((related) => ({ ...related, path: `${field.path}.${related.path}` }));
}
