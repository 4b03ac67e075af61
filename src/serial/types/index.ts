export { Bytes, DateTime, Element, MapOf as Map, Uuid } from './built-in.js';
export { Annotate, AnnotateByDefault, Convert, Custom, Wrap } from './custom.js';
export { Polymorphic, Variant } from './variant.js';
