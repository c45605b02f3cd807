// Runs one of the two Node.js clients: `node driver.js LIBRARY HOST PORT`.
// It takes a JSON list of steps on standard input, and prints the list of their results.

const { readFileSync } = require("node:fs");

/**
 * @typedef {object} Step
 * @property {"browse" | "read" | "read together" | "write"} action
 * @property {Address[]} tags
 * @property {unknown} [value]
 *
 * @typedef {object} Address
 * @property {string} name
 * @property {string} [program]
 * @property {number} [count] The number of elements, for an array.
 *
 * @typedef {import("st-ethernet-ip").Controller} Controller
 */

const [library, host, port] = process.argv.slice(2);
const isOriginal = library === "ethernet-ip";

// Neither has a setting for the port, and the original copies this one as it loads.
require(`${library}/${isOriginal ? "src" : "dist"}/config`).EIP_PORT = Number(port);

/**
 * The original has no types, but st-ethernet-ip is a fork that kept its interface.
 * @type {typeof import("st-ethernet-ip")}
 */
const { Controller, Tag, TagGroup } = require(library);

/**
 * @param {Controller} plc
 * @param {Address} address
 */
function tagAt(plc, { name, program, count }) {
  if (isOriginal) {
    return new Tag(name, program);
  }
  return plc.newTag(name, program, false, count ? 1 : 0, count);
}

/**
 * @param {Controller} plc
 * @param {Step} step
 * @returns {Promise<unknown>}
 */
async function perform(plc, step) {
  const tags = step.tags.map((address) => tagAt(plc, address));
  switch (step.action) {
    case "browse":
      return plc.tagList;
    case "read":
      await plc.readTag(tags[0]);
      return tags[0].value;
    case "read together": {
      const group = new TagGroup();
      tags.forEach((tag) => group.add(tag));
      await plc.readTagGroup(group);
      return tags.map((tag) => tag.value);
    }
    case "write":
      // A tag learns its type from its first read.
      await plc.readTag(tags[0]);
      tags[0].value = step.value;
      await plc.writeTag(tags[0]);
      return null;
  }
}

async function main() {
  /** @type {Step[]} */
  const steps = JSON.parse(readFileSync(0, "utf8"));
  const plc = new Controller();
  await plc.connect(host, 0);
  const results = [];
  for (const step of steps) {
    results.push(await perform(plc, step));
  }
  // Their timers would keep the process alive.
  process.stdout.write(JSON.stringify(results), () => process.exit());
}

main().catch((error) => {
  console.error(error);
  process.exit(1);
});
