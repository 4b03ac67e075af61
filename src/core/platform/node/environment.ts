interface Deno {
  readonly permissions: { querySync(request: { name: 'env'; variable: string }): { readonly state: string } };
}

/** Deno asks or throws when a program reads one that it was not allowed to, so there that counts as unset. */
export function environmentVariable(variable: string): string | undefined {
  const permission = (globalThis as { Deno?: Deno }).Deno?.permissions.querySync({ name: 'env', variable });
  return permission === undefined || permission.state === 'granted' ? process.env[variable] : undefined;
}
