/**
 * Compares a released type with the present one, and gives the paths that would break a program.
 *
 * Assignability alone is not enough: it passes a renamed optional field, and refuses a new kind in
 * a result. So each type is flattened to facts, such as "Raster.crs.epsg: number".
 */

/** Compiles only if nothing is broken, and otherwise the compiler's message has the path. */
export type None<Broken extends never> = Broken;

/** Deeper than any released type. It stops the walk in a later type that contains itself. */
type DeepestLevel = 8;

type NameOf<Type> = Type extends undefined ? "undefined"
  : Type extends null ? "null"
  : Type extends boolean ? "boolean"
  : Type extends number ? "number"
  : Type extends string ? (string extends Type ? "string" : `'${Type}'`)
  : Type extends Float64Array ? "Float64Array"
  : Type extends Uint8Array ? "Uint8Array"
  : Type extends ArrayBufferView ? "another typed array"
  : Type extends Promise<unknown> ? "promise"
  : Type extends unknown[] ? "array"
  : Type extends readonly unknown[] ? "readonly array"
  : "object";

/** Each kind of a tagged union has its own paths, so that it cannot lose a field that others keep. */
type TagOf<Type> = Type extends { kind: infer Tag extends string } ? `(${Tag})`
  : Type extends { method: infer Tag extends string } ? `(${Tag})`
  : "";

type FieldFacts<Type, Path extends string, Levels extends unknown[]> = string extends keyof Type
  ? Facts<Type[keyof Type], `${Path}.*`, Levels>
  : {
    [Key in keyof Type & string]: Facts<Type[Key], `${Path}${TagOf<Type>}.${Key}`, Levels>;
  }[keyof Type & string];

type InnerFacts<Type, Path extends string, Levels extends unknown[]> = Type extends ArrayBufferView
  ? never
  : Type extends Promise<infer Value> ? Facts<Value, `await ${Path}`, Levels>
  : Type extends readonly (infer Item)[] ? Facts<Item, `${Path}[]`, Levels>
  : Type extends object ? FieldFacts<Type, Path, Levels>
  : never;

type Facts<Type, Path extends string, Levels extends unknown[] = []> = Levels["length"] extends
  DeepestLevel ? never
  : `${Path}: ${NameOf<Type>}` | InnerFacts<Type, Path, [...Levels, Path]>;

type PathOf<Fact> = Fact extends `${infer Path}: ${string}` ? Path : never;

/** A result may stop being optional. */
type Lost<Was, Now> = Exclude<Was, Now | `${string}: undefined`>;

/** A result may gain a kind, but not a type that a program would have to test for. */
type Widened<Was, Now> = Extract<
  Exclude<Now, Was | `${string}: '${string}'`>,
  `${PathOf<Was>}: ${string}`
>;

/** What a program passes must still be accepted, under the same names. */
export type BrokenInput<Was, Now, Path extends string> =
  | `${Exclude<PathOf<Facts<Was, Path>>, PathOf<Facts<Now, Path>>>} is gone`
  | ([Was] extends [Now] ? never : `${Path} accepts less than it did`);

/** What a program reads must still be there, with the same type. */
export type BrokenOutput<Was, Now, Path extends string> =
  | `${Lost<Facts<Was, Path>, Facts<Now, Path>> & string} is gone`
  | `${Widened<Facts<Was, Path>, Facts<Now, Path>> & string} is new`;

type BrokenArguments<Was extends unknown[], Now extends unknown[], Name extends string> = {
  [Place in keyof Was & `${number}`]: Place extends keyof Now
    ? BrokenInput<Was[Place], Now[Place], `${Name}(argument ${Place})`>
    : `${Name}(argument ${Place}) is gone`;
}[keyof Was & `${number}`];

type BrokenFunction<Was, Now, Name extends string> = [Was, Now] extends [
  (...given: infer WasGiven) => infer WasResult,
  (...given: infer NowGiven) => infer NowResult,
] ?
    | BrokenArguments<WasGiven, NowGiven, Name>
    | (WasGiven extends NowGiven ? never : `${Name} cannot be called as it was`)
    | BrokenResult<WasResult, NowResult, Name>
  : `${Name} is not a function`;

/** A function that gave nothing may give anything, so long as it is done when it returns. */
type BrokenResult<Was, Now, Name extends string> = [Was] extends [void]
  ? (Now extends Promise<unknown> ? `${Name} must now be awaited` : never)
  : BrokenOutput<Was, Now, `${Name}()`>;

/** The arguments and results of each function of a module. */
export type BrokenFunctions<Was, Now> = {
  [Name in keyof Was & string]: Name extends keyof Now ? BrokenFunction<Was[Name], Now[Name], Name>
    : `${Name} is gone`;
}[keyof Was & string];
