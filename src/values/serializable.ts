// Values that know their own CBOR. `encode` finds them by symbols, so that it need not load the code for either.

/** An element has this member. It is a registered symbol, so that an element of another copy of the package has it too. */
export const ELEMENT: unique symbol = Symbol.for('tagwire.element');

/** The key under which a `Serializable` value holds its schema. */
export const SERIALIZER: unique symbol = Symbol.for('tagwire.serializer');

/** Gives the CBOR of a value that carries its schema. */
export type Serialize = (value: object) => Uint8Array;

/** `tagwire/serial` sets this when it is loaded. */
export const serialization: { usual?: Serialize } = {};
