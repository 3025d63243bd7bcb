// The studies that the benchmark runs.
import { study } from "./measure.mjs";

/** The paper's well at Pe = 5, with the step and the method left to us. */
export const WELL = study(`
[landscape]
potential = "kx*(x^2 - 1)^2 + 10*y^2"
reactant = "U <= 2*kT and x < 0"
target = "U <= 2*kT and x > 0"
[parameters]
kx = 40
[particle]
v = 1.83
Dr = 1
D = 0.1
mu = 0.1
`);

/** About the shortest run that there is. */
export const LINE = study(`
[landscape]
potential = "3*(x^2 - 1)^2"
[particle]
model = "passive"
D = 1
mu = 1
[sampling]
precision = 0.03
`);

export const SWIMMER_ON_LINE = study(`
[landscape]
potential = "8*(x^2 - 1)^2"
[particle]
model = "abp"
v = 1
Dr = 1
D = 1
mu = 1
`);
