// A frame, and the sandbox of a test runner, have classes of their own. `instanceof` does not know their values.

interface BuiltIns {
  ArrayBuffer: ArrayBuffer;
  DataView: DataView;
  Date: Date;
  Map: Map<unknown, unknown>;
  RegExp: RegExp;
  Set: Set<unknown>;
  URL: URL;
}

/** For a built-in class, those of other realms count too. */
export function isInstance(value: unknown, type: abstract new (...args: never[]) => unknown): boolean {
  const { name } = type;
  return (
    value instanceof type ||
    (Object.prototype.toString.call(value) === `[object ${name}]` &&
      type === globalThis[name as keyof BuiltIns])
  );
}

export function isBuiltIn<Name extends keyof BuiltIns>(value: unknown, name: Name): value is BuiltIns[Name] {
  return typeof value === 'object' && isInstance(value, globalThis[name]);
}

export function isBytes(value: unknown): value is Uint8Array {
  return (
    value instanceof Uint8Array ||
    (ArrayBuffer.isView(value) && Reflect.get(value, Symbol.toStringTag) === 'Uint8Array')
  );
}

/** Whether it is a literal, or has no prototype. */
export function isPlainObject(value: object): value is Record<string, unknown> {
  const prototype = Object.getPrototypeOf(value) as object | null;
  return (
    prototype === null ||
    (Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype, 'isPrototypeOf'))
  );
}
