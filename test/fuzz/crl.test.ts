import { expect, test } from 'vitest';
import { sign, verify } from '../../src/envelope/cose/index.js';
import { PAYLOAD } from '../cose/support.js';
import { CA, derOf, hasOpenssl, useOpenssl } from '../keys/openssl.js';
import { attempt } from '../support/codec.js';
import { mutate, seeded, useNoStackTraces } from './mutate.js';

const INPUTS = Number(process.env.FUZZ_INPUTS ?? 1000);
const SEED = Number(process.env.FUZZ_SEED ?? 8949);
useNoStackTraces();
const { issue, revoke } = useOpenssl();

// Every seed lists the signer, so no change to one may clear it.
test.skipIf(!hasOpenssl)(
  `the CRL reader takes ${INPUTS} mutated inputs with only typed errors`,
  { timeout: 3_600_000 },
  () => {
    const root = issue('root', undefined, [CA]);
    const [signer, other] = ['signer', 'other'].map((name) => issue(name, root));
    const extensions = [
      'issuingDistributionPoint = critical, @point',
      '[point]',
      'fullname = URI:http://a.example',
      'onlyuser = TRUE',
    ];
    const seeds = [
      revoke(root, [signer]),
      revoke(
        root,
        [
          [other, 'keyCompromise'],
          [signer, 'certificateHold'],
        ],
        { extensions },
      ),
    ].map(derOf);
    const message = sign(PAYLOAD, { keys: signer.key, protected: { x5chain: signer.pem } });
    const random = seeded(SEED);
    let read = 0;
    for (let turn = 0; turn < INPUTS; turn++) {
      const crls = mutate(seeds, random);
      const report = attempt(() =>
        verify(message, { anchors: root.pem, crls, now: Date.now() / 1000 + 600 }),
      );
      if (report === undefined) continue;
      read++;
      expect(report.notChecked, crls.toString('hex')).toEqual(['certificate-revocation']);
    }
    expect(read).toBeGreaterThan(0);
  },
);
