// The modules that scripts/build/ generates.

declare module '#built/kernels/*' {
  const kernel: { readonly base64: string };
  export default kernel;
}

declare module '#built/stemmer-names' {
  const names: readonly string[];
  export default names;
}

declare module '#built/stemmer-imports' {
  const imports: Readonly<Record<string, () => Promise<{ readonly default: unknown }>>>;
  export default imports;
}
