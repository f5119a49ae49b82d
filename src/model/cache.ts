// Values that are made once and then looked up.

/** The value under `key`, which is made and stored if the map lacks it. */
export function cached<Key, Value>(
  map: Pick<Map<Key, Value>, "has" | "get"> & { set(key: Key, value: Value): unknown },
  key: Key,
  make: () => NoInfer<Value>,
): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as Value;
}

/** Calls `make` once for each owner, and keeps the value for as long as the owner lives. */
export function oncePer<Owner extends object, Value, Rest extends unknown[]>(
  make: (owner: Owner, ...rest: Rest) => Value,
): typeof make {
  const known = new WeakMap<Owner, Value>();
  return (owner, ...rest) => cached(known, owner, () => make(owner, ...rest));
}
