// Generates a client from the server's OpenAPI document, checks pages.mts against its types, and runs that.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import SwaggerParser from "@apidevtools/swagger-parser";

const reply = await fetch(`${process.env.SERVER}/api/v1/openapi.json`, { headers: { Authorization: `Bearer ${process.env.KEY}` } });
writeFileSync("openapi.json", await reply.text());
await SwaggerParser.validate("openapi.json");

const run = (program, ...args) => execFileSync(`node_modules/.bin/${program}`, args, { stdio: ["ignore", 2, 2] });
run("oazapfts", "--optimistic", "--argumentStyle", "object", "openapi.json", "client.mts");
run("tsc", "--strict", "--skipLibCheck", "--target", "es2022", "--module", "nodenext", "--types", "node", "pages.mts");
await import("./pages.mjs");
