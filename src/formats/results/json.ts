/** Indented, but with each list of numbers on one line. */
export function toJson(result: object): string {
  // Text in JSON holds no raw line break, so the pattern cannot match inside a name.
  const numberList = /\[\n[\d\s,.e+\-nul]*\]/g;
  const text = JSON.stringify(result, null, 2);
  return `${text.replace(numberList, (list) => list.replace(/\s+/g, "").replaceAll(",", ", "))}\n`;
}
