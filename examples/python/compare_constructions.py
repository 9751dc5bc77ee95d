"""Compare three constructions, and draw their error rates in constructions.svg."""

import polarfec as pf

curves = []
for construction in "pw", "ga", "reed-muller":
    code = pf.Code(n=256, k=117, crc="crc11", construction=construction)
    curves.append(pf.simulate(code, list_size=8, min_fer=1e-3))
    print(curves[-1], end="\n\n")

pf.plot(curves, "constructions.svg", limit=True)
