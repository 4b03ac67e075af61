export { exportKey, type KeyFormat } from '../../keys/formats/export.js';
export { generateKey, type GenerateOptions } from '../../keys/generate.js';
export { importKey, importKeys } from '../../keys/formats/import-copy.js';
export type { KeyInput } from '../../keys/formats/import.js';
export type { Jwk } from '../../keys/formats/jwk.js';
export type { Key } from '../../keys/key.js';
export { countersign, type CountersignOptions } from './countersign/countersign.js';
export {
  issueToken,
  type IssueOptions,
  type TokenOptions,
  type VerifiedToken,
  verifyToken,
} from './cwt/issue.js';
export { VerificationError } from './errors.js';
export { inspect } from './message/inspect.js';
export type { KdfContext } from './recipients/kdf.js';
export type { RecipientOptions } from './recipients/encrypt.js';
export { encrypt, encryptDetached, type EncryptOptions, mac, type MacOptions } from './encrypt/encrypt.js';
export type { PartyOptions } from './message/create.js';
export type { MessageType } from './message/message.js';
export { decrypt, verify } from './verify/verify.js';
export type { OpenOptions } from './verify/context.js';
export type { KeySummary, Opened, SignatureVerdict, Verified } from './message/results.js';
export { assemble, prepare, sign, type SignOptions } from './sign/sign.js';
