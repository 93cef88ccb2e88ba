export const people = (sedona) =>
  sedona.sql(`SELECT * FROM VALUES (1, 'Ada', 36, 'Oslo'), (2, 'Bo', NULL, 'Lima'), (3, 'Cleo', 20, 'Oslo'), (4, 'Dev', 52, NULL)
    AS people(id, name, age, city)`);

export const pets = (sedona) =>
  sedona.sql("SELECT * FROM VALUES (1, 'cat'), (1, 'dog'), (3, 'eel'), (9, 'fox') AS pets(id, name)");

/** The rows as arrays of values. */
export const tuples = async (frame) => (await frame.collect()).map(Object.values);

/** The rows as text, sorted, for results whose order is not defined. */
export const lines = async (frame) => (await tuples(frame)).map((row) => row.map(String).join(" ")).sort();
