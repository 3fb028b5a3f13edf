// Ends the process on too old a Node. Its syntax is old enough for any Node that knows modules.
const [major, minor] = process.versions.node.split('.').map(Number);

if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`datablock: needs Node 20.19 or later, and this is ${process.versions.node}`);
  process.exit(1);
}
