# The initial shape comes from a table with the columns x and value, found relative to this file.
title: A plucked string, read from a CSV file
scheme: wave
grid:
  x: { from: -2, to: 2, points: 401, boundary: [wall, transparent] }
dt: 0.008
initial: { file: pluck.csv, interpolate: cubic, outside: zero }
until: 4.5
