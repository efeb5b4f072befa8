// Prints how many frames a second Kalidokit solves, warm and without parsing, for the benchmark.
import { readFileSync } from "node:fs";
import { Pose } from "./node_modules/kalidokit/dist/kalidokit.es.js";

const ROUNDS = 7;
const ROUND_FRAMES = 50_000;

const points = (rows) => rows.map(([x, y, z, visibility]) => ({ x, y, z, visibility }));
const frames = process.argv
  .slice(2)
  .flatMap((file) => readFileSync(file, "utf8").trim().split("\n"))
  .map((line) => JSON.parse(line))
  .filter(({ world, image }) => world?.length && image?.length)
  .map(({ world, image }) => ({ world: points(world), image: points(image) }));

let best = 0;
let solved = 0;
for (let round = 0; round < ROUNDS; round++) {
  const start = performance.now();
  for (let i = 0; i < ROUND_FRAMES; i++) {
    const { world, image } = frames[i % frames.length];
    solved += Pose.solve(world, image, { runtime: "mediapipe", enableLegs: true }) ? 1 : 0;
  }
  best = Math.max(best, (1000 * ROUND_FRAMES) / (performance.now() - start));
}
if (solved !== ROUNDS * ROUND_FRAMES) throw new Error("Kalidokit gave no pose for some frames");
console.log(best);
