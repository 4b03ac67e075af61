/** Finds the items of a list by their names. It works the names out when it is first asked. */
export class Lookup<Item> {
  #byName: Map<string, Item[]> | undefined;

  constructor(
    readonly items: readonly Item[],
    readonly namesOf: (item: Item) => readonly string[],
  ) {}

  /** In the order of the list. */
  get(name: string): readonly Item[] {
    return (this.#byName ??= this.#build()).get(name) ?? [];
  }

  #build(): Map<string, Item[]> {
    const byName = new Map<string, Item[]>();
    for (const item of this.items)
      for (const name of this.namesOf(item)) {
        if (!byName.has(name)) byName.set(name, []);
        byName.get(name)!.push(item);
      }
    return byName;
  }
}
