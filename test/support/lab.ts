/** A page with every kind of item. */
export const lab = `= Boards =
; Owner: lab-team
; Rack: 4

{{{Data
||id ||status||
||bbb||idle  ||
||rpi||busy  ||
}}}

== Wiring ==
red to pin 1

= Setup =
{{{#!YellowBox:Conf
# bench
baud = 115200
}}}
`;
