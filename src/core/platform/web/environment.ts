/** A page has none. */
export const environmentVariable: (variable: string) => string | undefined = () => undefined;
