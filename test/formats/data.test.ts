import { expect, test } from "vitest";
import { readNumberTable } from "../../src/formats/table.js";
import { OptionError, parseData } from "../../src/node/index.js";

const clean = "time,A,B\n0.5,14,68\n1,NA,34.25\n2,17,-1\n";
const expected = { times: [0.5, 1, 2], columns: { A: [14, null, 17], B: [68, 34.25, -1] } };

test.each([
  ["the clean file", clean],
  ["semicolons and decimal commas", "time;A;B\n0,5;14;68\n1;;34,25\n2;17;-1"],
  ["quoted decimal commas", 'time,A,B\n"0,5",14,68\n1,,"34,25"\n2,17,-1'],
  ["tabs", clean.replaceAll(",", "\t")],
  ["aligned columns", "#  time   A     B\n  0.5  14    68\n  1    NA    34.25\n  2    17    -1\n"],
  [
    "a title, empty rows and a comment",
    `Time course, run 3\n\n,,\n${clean.replace("\n1", "\n,,\n# again\n1")}`,
  ],
  ["Excel's line on the separator", `sep=;\n${clean.replaceAll(",", ";")}`],
  ["a capital", clean.replace("time", "Time")],
  ["t, in the last column", "A,B,t\n14,68,0.5\nnan,34.25,1\n17,-1,2"],
  ["quotes and spaces", '"time", "A", "B"\n"0.5", "14", "68"\n1 , NA , 34.25\n2,17,\u22121'],
  ["rows out of order", "time,A,B\n2,17,-1\n0.5,14,68\n1,NA,34.25"],
  ["row numbers and trailing commas", ",time,A,B,\n0,0.5,14,68,\n1,1,NA,34.25,\n2,2,17,-1,"],
  ["a byte-order mark and CRLF", Buffer.from(`\uFEFF${clean.replaceAll("\n", "\r\n")}`)],
  ["UTF-16", Buffer.from(`\uFEFF${clean}`, "utf16le")],
])("%s gives the same data", (_, source) => {
  expect(parseData(source)).toEqual(expected);
});

test("a species called T is no time", () => {
  expect(parseData("T,t\n5,1")).toEqual({ times: [1], columns: { T: [5] } });
});

test.each([
  ["time;A\n1;1,234\n2;7", /row 2: "1,234" may be a fraction or/],
  ["time;A\n1;1.234\n2;7", /row 2: "1.234" may be a fraction or/],
  ["time;A\n0,5;1.234\n2;7", /row 2: "1.234" under "A" is no number/],
  ['time,A\n0.5,"1,234"', /row 2: "1,234" under "A" is no number/],
  ["time,A\n1,5 mM", /row 2: "5 mM"/],
  ["time,A\n0,5,1,5", /row 2 has 4 cells/],
  ["time,A,B\n1,2,3\n2,3", /row 3 has 2 cells/],
  ["time,A\n1,2\n1,3", /row 3: time 1 stands twice/],
  ["time,A\nNA,2", /row 2: the time is missing/],
  ["time,A,A\n1,2,3", /two columns/],
  ["time,A\n", /no rows/],
  ["1,2\n3,4", /row of names/],
  ["", /row of names/],
])("%j is an error that names its cause", (text, message) => {
  expect(() => parseData(text)).toThrow(OptionError);
  expect(() => parseData(text)).toThrow(message);
});

test.each(["k,[S]\n0.5,2", "Points\nk;[S]\n0,5;2", "k [S]\n0.5 2"])(
  "%j is a table of points",
  (text) => {
    expect(readNumberTable(text, "rows.csv")).toEqual([{ k: 0.5, "[S]": 2 }]);
  },
);

test.each(["#DIV/0!", "#N/A", "#NAME?"])("%s in the first column starts no comment", (cell) => {
  expect(() => parseData(`time,A\n1,2\n${cell},3\n`)).toThrow("row 3");
});
