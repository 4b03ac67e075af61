// What the verifier asked the wallet for. A holder can leave out any of it.
import { excerpt } from '../../core/text/escape.js';
import { badRequest, VerificationError } from '../cose/errors.js';
import type { Claims } from './results.js';

export interface Disclosure {
  readonly path: string;
  readonly claims: Claims;
  /** All that the issuer signed, disclosed or not. */
  readonly namespaces: readonly string[];
}

export function checkElementNames(elements: readonly string[]): void {
  const wrong = elements.find((element) => !/.\/./s.test(element));
  if (wrong !== undefined)
    throw badRequest(
      `${excerpt(wrong)} is not a namespace and a name, as in org.iso.18013.5.1/portrait.`,
      '/elements',
    );
}

/** Each document that has the namespace must disclose it, or one person's portrait could go with another's age. */
export function checkDisclosed(elements: readonly string[], documents: readonly Disclosure[]): void {
  for (const element of elements) {
    const namespaceIn = ({ namespaces }: Disclosure): string[] =>
      namespaces.filter((each) => element.startsWith(`${each}/`));
    const discloses = (document: Disclosure): boolean =>
      namespaceIn(document).some(
        (each) =>
          Object.hasOwn(document.claims, each) &&
          Object.hasOwn(document.claims[each]!, element.slice(each.length + 1)),
      );
    const concerned = documents.filter((document) => namespaceIn(document).length > 0);
    const lacking = concerned.find((document) => !discloses(document));
    if (lacking !== undefined || concerned.length === 0)
      throw new VerificationError(
        `The element ${JSON.stringify(element.slice(0, 256).toWellFormed())} is not disclosed.`,
        lacking?.path ?? '',
      );
  }
}
