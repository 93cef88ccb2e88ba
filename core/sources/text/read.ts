import { STRING } from "../../sql/types.js";
import { type FileFormat, uploadFiles } from "../file-source.js";
import type { InputFile } from "../storage/input-file.js";
import { openText } from "./encoding.js";
import { linesOf, wholeText } from "./lines.js";

async function* rowsOf(file: InputFile): AsyncGenerator<string[]> {
  const { options } = file.context;
  const source = await openText(file);
  if (options.flag("wholetext")) return yield [await wholeText(source)];
  for await (const lines of linesOf(source, options.text("lineSep") || undefined)) {
    for (const line of lines) yield [line];
  }
}

export const textFormat: FileFormat = {
  name: "text",
  read: (files, reading) =>
    uploadFiles(
      reading,
      [{ name: reading.schema?.[0]?.name ?? "value", type: STRING }],
      files.map((file) => () => rowsOf(file)),
    ),
};
