"""Which components of the stern-tube system come first, whichever scheme is right?"""

import mcimp

study = mcimp.example("stern-tube")
comparison = mcimp.compare(study, top_k=3)

print(comparison.ranks.to_string(), end="\n\n")
print("In the top 3 under every scheme:", ", ".join(comparison.table.query("always_top").index))
print("\nThe top 3 stay while each weight is between low and high:")
print(comparison.weight_ranges[["weight", "low", "high"]].round(2))

doubled = mcimp.rank(study, weights=comparison.weights.to_dict() | {"safety": 2 * comparison.weights["safety"]})
print("\nIf safety counted double:", ", ".join(doubled.table.index[:3]))
