// A `KeyObject` and a certificate cannot leave their process, so they go as bytes.
import { createSecretKey, X509Certificate } from 'node:crypto';
import { Cbor } from '../../element/cbor.js';
import { readKeys } from '../../keys/formats/import.js';
import type { Key } from '../../keys/key.js';
import type { Keyring } from '../../keys/keyring/keyring.js';
import { parseCrl } from '../../keys/x509/crl.js';
import { ownTrustOf } from '../../keys/x509/own-trust.js';

type PackedKey = Omit<Key, 'material'> & { readonly material: Uint8Array };

export interface PackedKeyring {
  readonly keys: readonly PackedKey[];
  readonly anchors: readonly Uint8Array[];
  readonly crls: readonly Uint8Array[];
}

export function packKeyring({ keys, trust }: Keyring): PackedKeyring {
  return {
    keys: keys.map(packKey),
    anchors: trust?.anchors?.all.map(({ raw }) => raw) ?? [],
    crls: trust?.crls?.items.map(({ der }) => der) ?? [],
  };
}

export function unpackKeyring({ keys, anchors, crls }: PackedKeyring): Keyring {
  return {
    keys: Object.freeze(keys.map(unpackKey)),
    trust: ownTrustOf({
      certificates: anchors.map((der) => new X509Certificate(der)),
      crls: crls.map((der) => parseCrl(der)!),
    }),
  };
}

function packKey({ material, ...rest }: Key): PackedKey {
  const type = material.type === 'public' ? 'spki' : 'pkcs8';
  return {
    ...rest,
    material: rest.type === 'oct' ? material.export() : material.export({ format: 'der', type }),
  };
}

function unpackKey({ material, ...rest }: PackedKey): Key {
  return Object.freeze({
    ...rest,
    material:
      rest.type === 'oct'
        ? createSecretKey(material)
        : readKeys(Cbor.bytes(material), 'unsupported', true)[0]!.material,
  });
}
