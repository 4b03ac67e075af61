type Members = Readonly<Record<string, unknown>>;

/** Remembers what the last options resolved to. A loop that passes equal ones then checks and allocates nothing. */
export class LastOptions<Options extends object, Resolved> {
  #last: { readonly options: Members; readonly resolved: Resolved } | undefined;

  constructor(readonly resolve: (options: Options) => Resolved) {}

  get(options: Options): Resolved {
    if (this.#last !== undefined && isSame(options, this.#last.options)) return this.#last.resolved;
    const resolved = this.resolve(options);
    // The caller may change its object afterwards.
    this.#last = isPlain(options) ? { options: copyOf(options), resolved } : undefined;
    return resolved;
  }
}

/** An instance of a class can have members that no loop finds. */
function isPlain(value: unknown): value is Members {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

function copyOf(members: Members): Members {
  return Object.fromEntries(
    Object.entries(members).map(([name, value]) => [name, isPlain(value) ? copyOf(value) : value]),
  );
}

function isSame(given: unknown, known: unknown): boolean {
  if (typeof given !== 'object' || given === null) return given === known;
  if (!isPlain(given) || !isPlain(known)) return false;
  for (const name in given) if (!(name in known) || !isSame(given[name], known[name])) return false;
  for (const name in known) if (!(name in given)) return false;
  return true;
}
