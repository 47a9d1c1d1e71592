// Clearbound takes the linear step, open ends included, between two half steps of our own kernel.
import { createSimulation } from 'clearbound';
import { allocate, memory, saturate } from '../assembly/saturable.ts';

const [points, dt, g, s] = [400, 0.005, 1, 0.2];
const simulation = createSimulation({
  scheme: 'schrodinger',
  grid: { x: { from: -10, to: 10, points } },
  dt,
  initial: '2*exp(-x^2)',
  until: 10,
});

// The field is read straight into the kernel's memory. Views are made after allocating, which may detach them.
const [re, im] = [allocate(8 * points), allocate(8 * points)];
const field = { re: new Float64Array(memory.buffer, re, points), im: new Float64Array(memory.buffer, im, points) };

function halfStep() {
  simulation.field(field);
  saturate(re, im, points, dt / 2, g, s);
  simulation.setField(field);
}

function draw() {
  const canvas = document.querySelector('canvas');
  const pen = canvas.getContext('2d');
  pen.reset();
  pen.strokeStyle = '#2a7de1';
  pen.lineWidth = 2;
  field.re.forEach((value, j) => {
    pen.lineTo((canvas.width * j) / (points - 1), canvas.height * (0.99 - Math.hypot(value, field.im[j]) / 2.5));
  });
  pen.stroke();
}

function animate() {
  for (let k = 0; k < 10 && simulation.remaining > 0; k++) {
    halfStep();
    simulation.step();
    halfStep();
  }
  draw();
  document.querySelector('output').value =
    `t = ${simulation.time.toFixed(2)}, norm in the window = ${simulation.norm()}`;
  if (simulation.remaining > 0) requestAnimationFrame(animate);
  else simulation.dispose();
}

animate();
