// node validate.js FILE...
// Prints what Khronos's glTF validator says of each file, as one JSON array.
import { readFileSync } from "node:fs";
import validator from "gltf-validator";

const ERROR = 0;
const WARNING = 1;

const reports = [];
for (const file of process.argv.slice(2)) {
  const { issues } = await validator.validateBytes(new Uint8Array(readFileSync(file)), {
    maxIssues: 0,
    ignoredIssues: ["ACCESSOR_JOINTS_USED_ZERO_WEIGHT"],
  });
  const of = (severity) =>
    issues.messages
      .filter((issue) => issue.severity === severity)
      .map((issue) => `${issue.code} ${issue.pointer}`);
  reports.push({ errors: of(ERROR), warnings: of(WARNING) });
}
console.log(JSON.stringify(reports));
