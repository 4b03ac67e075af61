import type { RouteOptions } from 'fastify';

type HookName = 'onRequest' | 'preValidation' | 'onSend';
type Hook<Name extends HookName> = Exclude<NonNullable<RouteOptions[Name]>, readonly unknown[]>;

export const CBOR_TYPE = 'application/cbor';

export function prependHook<Name extends HookName>(route: RouteOptions, name: Name, hook: Hook<Name>): void {
  Object.assign(route, { [name]: [hook, ...[route[name] ?? []].flat()] });
}

export function isCborType(contentType: string | undefined): boolean {
  return /^application\/cbor\s*(;|$)/i.test(contentType ?? '');
}
