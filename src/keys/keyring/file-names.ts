/** The files of a folder that belong to its keyring. */
export const KEY_FILE = /^[^.].*\.(json|jwks?|cbor|cose|pem|der|crt|cer|key|pub)$/i;
