import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { linearUnitOf } from "../../src/geo/crs/crs.ts";
import { projector } from "../../src/geo/projection/projection.ts";

const METRES_A_DEGREE = 111320;

/** What PROJ says of some systems. Debian's gdal-bin brings the Python that this needs. */
export function askProj(request) {
  const script = join(import.meta.dirname, "projection_oracle.py");
  const { status, stdout, stderr } = spawnSync("/usr/bin/python3", [script], {
    input: JSON.stringify(request),
    encoding: "utf8",
    maxBuffer: 1e9,
  });
  assert.equal(status, 0, stderr);
  return stdout.trim().split("\n").map((line) => JSON.parse(line));
}

export async function projected(from, to, points) {
  const x = Float64Array.from(points, (point) => point[0]);
  const y = Float64Array.from(points, (point) => point[1]);
  (await projector(from, to))(x, y);
  return points.map((_, i) => [x[i], y[i]]);
}

function metresBetween(crs, [x, y], [otherX, otherY]) {
  if (!crs.geographic) return linearUnitOf(crs).metres * Math.hypot(x - otherX, y - otherY);
  const east = ((x - otherX + 540) % 360 - 180) * Math.cos(y * Math.PI / 180);
  return METRES_A_DEGREE * Math.hypot(east, y - otherY);
}

/** The largest error there and back, in metres, over the places that have an image. */
export async function worstError(from, to, places, images) {
  const sources = places.filter((_, i) => images[i]);
  const targets = images.filter(Boolean);
  const there = await projected(from, to, sources);
  const back = await projected(to, from, targets);
  return Math.max(
    0,
    ...there.map((point, i) => metresBetween(to, point, targets[i])),
    ...back.map((point, i) => metresBetween(from, point, sources[i])),
  );
}
