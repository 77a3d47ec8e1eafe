/** Sections of a device never change and identical hardware shares them, so each answer is worked out once. */
export function memoise<Section extends object, Result extends object>(
  derive: (section: Section) => Result,
): (section: Section) => Result {
  const results = new WeakMap<Section, Result>();
  return (section) => {
    let result = results.get(section);
    if (!result) results.set(section, (result = derive(section)));
    return result;
  };
}
