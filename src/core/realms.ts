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

export function isBuiltIn<Name extends keyof BuiltIns>(value: unknown, name: Name): value is BuiltIns[Name] {
  return (
    typeof value === 'object' &&
    (value instanceof globalThis[name] || Object.prototype.toString.call(value) === `[object ${name}]`)
  );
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
