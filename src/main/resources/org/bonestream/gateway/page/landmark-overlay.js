/** Chains of MediaPipe's landmarks, with a colour for the trunk and for each side. */
const CHAINS = [
  ["#e4e8ee", [7, 0, 8], [11, 12, 24, 23, 11]],
  ["#5cc8ff", [11, 13, 15, 17, 19, 15], [23, 25, 27, 29, 31, 27]],
  ["#ff9ccb", [12, 14, 16, 18, 20, 16], [24, 26, 28, 30, 32, 28]],
];
const MIN_VISIBILITY = 0.5;

/**
 * Draws landmarks on the picture that they were found in, since the live video is ahead of them.
 * Hidden ones are faint.
 */
export function drawLandmarks(canvas, picture, image) {
  const { width, height } = picture;
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d");
  context.globalAlpha = 1;
  context.drawImage(picture, 0, 0);
  if (image.length === 0) return;
  const unit = Math.max(width, height) / 250;
  const points = image.map(([x, y, , seen]) => ({ x: x * width, y: y * height, seen }));
  for (const [color, ...chains] of CHAINS) {
    Object.assign(context, { strokeStyle: color, fillStyle: color, lineWidth: unit });
    for (const chain of chains) {
      chain.forEach((index, place) => {
        const [from, to] = [points[chain[place - 1] ?? index], points[index]];
        context.globalAlpha = Math.min(from.seen, to.seen) < MIN_VISIBILITY ? 0.3 : 1;
        context.beginPath();
        context.moveTo(from.x, from.y);
        context.lineTo(to.x, to.y);
        context.stroke();
        context.beginPath();
        context.arc(to.x, to.y, 1.3 * unit, 0, 2 * Math.PI);
        context.fill();
      });
    }
  }
}
