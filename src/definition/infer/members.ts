// The types in this folder read plugins as they were written. `W`, the world, is a union of those in view.
// A name that none of them declares may still exist at run time, so whatever it names is left unchecked.

export type Get<T, Key> = T extends unknown ? (Key extends keyof T ? T[Key] : never) : never;
type Keys<T> = T extends unknown ? keyof T & string : never;

export type TypeName<W> = Keys<Get<W, 'types'>>;
export type ObjectName<W> = Keys<Get<W, 'objects'>>;
export type EnumName<W> = Keys<Get<W, 'enums'>>;
export type InterfaceName<W> = Keys<Get<W, 'interfaces'>>;
export type EnumMember<W, N> = Get<Get<Get<W, 'enums'>, N>, number>;
export type IsDeclared<W, N> = N extends TypeName<W> | ObjectName<W> | InterfaceName<W> ? true : false;

/**
 * One member of a type or an object. Its options are copied out as plain literals, because the types that
 * inference builds for objects do not hold up on the left of `extends`.
 */
export interface Entry {
  name: string;
  kind: 'stored' | 'computed' | 'inverse';
  /** The name in its type. */
  of: string;
  list: boolean;
  required: boolean;
  unique: unknown;
  hasDefault: boolean;
  /** Whether a caller may be kept from reading it. */
  guarded: boolean;
  inverse: unknown;
}

type Bare<Text> = Text extends `${infer Name}!` ? Name : Text;
type TextOf<Field> = Field extends string ? Field : Get<Field, 'type'>;

type Option<Field, Name> = Name extends keyof Field ? Field[Name] : false;

type ToEntry<Name, Kind, Field, Key, Text = TextOf<Field>> = Text extends string
  ? {
      name: Name;
      kind: Kind;
      of: Bare<Text> extends `[${infer Element}]` ? Bare<Element> : Bare<Text>;
      list: Text extends `[${string}` ? true : false;
      required: Text extends `${string}!` ? true : Name extends Key ? true : false;
      unique: Name extends Key ? true : Option<Field, 'unique'>;
      hasDefault: 'default' extends keyof Field ? true : false;
      guarded: Option<Field, 'hideable'> extends true
        ? true
        : 'read' extends keyof Option<Field, 'access'>
          ? true
          : false;
      inverse: Option<Field, 'inverse'>;
    }
  : never;

type EntriesIn<Fields, Kind, Key> = Fields extends unknown
  ? { [Name in keyof Fields & string]: ToEntry<Name, Kind, Fields[Name], Key> }[keyof Fields & string]
  : never;

export type Declaration<W, N> = Get<Get<W, 'types' | 'objects' | 'interfaces'>, N>;
type Inherited<W, N> = Get<Get<W, 'interfaces'>, Get<Get<Declaration<W, N>, 'implements'>, number>>;
type Parts<W, N> = Declaration<W, N> | Inherited<W, N> | Get<Get<W, 'extend'>, N>;

export type Stored<W, N> = Extract<
  EntriesIn<Get<Parts<W, N>, 'fields'>, 'stored', Get<Declaration<W, N>, 'key'>>,
  Entry
>;

type InverseOf<E, Holder, N> = E extends { of: N; inverse: infer Name extends string }
  ? ToEntry<Name, 'inverse', `[${Holder & string}]`, never>
  : never;

type Holder<W> = TypeName<W> | ObjectName<W> | Keys<Get<W, 'extend'>>;

/** The type that holds an object is not known here, so an inverse from an object leads to unchecked records. */
type Inverses<W, N, From = Holder<W>> = From extends string
  ? InverseOf<Stored<W, From>, From extends ObjectName<W> ? '?' : From, N>
  : never;

/** What a filter can name. */
export type Searchable<W, N> = Extract<Stored<W, N> | Inverses<W, N>, Entry>;

export type Members<W, N> = Extract<
  Searchable<W, N> | EntriesIn<Get<Parts<W, N>, 'computed'>, 'computed', never>,
  Entry
>;

/** Any other key, where not all of the fields are in view. */
export type Others<W, N> = IsDeclared<W, N> extends true ? unknown : Record<string, unknown>;

/** Shows an intersection as one object in editors and messages. */
export type Flat<T> = { [Key in keyof T]: T[Key] } & {};
