import { SedonaContext } from "redrock";
import { expect, test } from "vitest";
import { parseAddress, publicMaster } from "#core/engines/spark/connect/address";

test("a connection string gives the target, TLS and headers", () => {
  expect(parseAddress("sc://spark")).toMatchObject({ target: "spark:15002", secure: false, headers: {} });
  expect(parseAddress("sc://[::1]:443/;token=a%3Bb==;X-Cluster=7;user_id=ada")).toMatchObject({
    target: "[::1]:443",
    secure: true,
    userId: "ada",
    headers: { authorization: "Bearer a;b==", "x-cluster": "7" },
  });
});

test.each([
  "sc://host:port/;token=SECRET",
  "sc://host/?token=SECRET",
  "sc://host/token=SECRET",
  "sc://me:SECRET@host",
  "sc://host/;SECRET",
  "sc://host/;token=SECRET%",
  "sc://host/;token=SECRET%0A",
  "sc://host/;use_ssl=yes;token=SECRET",
  "spark://host:7077/;token=SECRET",
])("%s is refused without showing its secret", (master) => {
  expect(() => SedonaContext.builder().master(master).getOrCreate()).toThrow(/^The master (?!.*SECRET)/s);
});

test("the master that settings show has no token", () => {
  expect(publicMaster("sc://host:1/;use_ssl=true;token=SECRET")).toBe("sc://host:1/;use_ssl=true;token=***");
});

test("a context's settings hide the token", async () => {
  const sedona = SedonaContext.builder().master("sc://127.0.0.1:1/;token=SECRET").getOrCreate();
  expect(sedona.conf.get("spark.master")).toBe("sc://127.0.0.1:1/;token=***");
  await sedona.stop();
});
