/** `base` with some members replaced. It may be frozen, or an instance of a class whose methods need their own `this`. */
export function overlaid<T extends object>(base: T, members: Partial<T>): T {
  return new Proxy<T>(Object.create(base), {
    get(_, key) {
      const value: unknown = Reflect.get(Object.hasOwn(members, key) ? members : base, key);
      return typeof value === 'function' ? value.bind(base) : value;
    },
  });
}
