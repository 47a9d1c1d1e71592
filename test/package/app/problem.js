// Much of the packet has left by the end, so the field depends on the kernels and on their FFT blocks.
export const problem = {
  scheme: 'schrodinger',
  parameters: { V: '9*(abs(x) < 0.35)' },
  grid: { x: { from: -5, to: 5, points: 201 } },
  dt: 0.004,
  initial: 'exp(-2*(x+2)^2 + 4*i*x)',
  steps: 500,
};

export const lists = ({ re, im }) => ({ re: [...re], im: [...im] });

export async function lastField(frames) {
  let last;
  for await (last of frames);
  return lists(last.field);
}
