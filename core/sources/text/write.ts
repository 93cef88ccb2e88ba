import { SourceError } from "../errors.js";
import { streamRows } from "../rows.js";
import type { Sink } from "../write/sink.js";
import { optionsNamed, textExtension, writeText } from "../write/text-file.js";

export const textSink: Sink = {
  name: "text",
  extension: textExtension(".txt"),
  readOptions: (options) => optionsNamed(options, ["lineSep", "encoding"]),
  async write(rows, path, context) {
    if (rows.fields.length !== 1 || rows.fields[0]!.type.kind !== "string") {
      throw new SourceError("The text format takes one column, of type string. Select one, or save as csv.");
    }
    const lineEnd = context.options.text("lineSep") || "\n";
    const pieces = async function* (): AsyncGenerator<string> {
      for await (const some of streamRows(rows, context))
        yield some.map(([line]) => `${line ?? ""}${lineEnd}`).join("");
    };
    await writeText(pieces(), path, context.options);
  },
};
