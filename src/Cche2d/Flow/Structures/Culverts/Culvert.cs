using Cche2d.Flow.State;

namespace Cche2d.Flow.Structures.Culverts;

/// <summary>Equal barrels between two cells. In reverse they have the same kind of entrance.</summary>
/// <param name="inverts">Above the datum (m).</param>
/// <param name="hasFlap">Whether water can only go from the inlet to the outlet.</param>
internal sealed class Culvert(
    FlowFields flow,
    string name,
    nint inlet,
    nint outlet,
    CulvertLaw law,
    (double Inlet, double Outlet) inverts,
    int barrels,
    bool hasFlap
) : PointStructure(flow, name, inlet, outlet)
{
    public override bool IsReversible => !hasFlap;

    public override double Sill(int passage) => Math.Max(inverts.Inlet, inverts.Outlet);

    public override bool GoesForwards(Passage passage) => hasFlap || base.GoesForwards(passage);

    public override double Rating(int passage, bool forwards, double upLevel, double downLevel)
    {
        var (entry, exit) = forwards ? inverts : (inverts.Outlet, inverts.Inlet);
        double supply = Supply(forwards ? Passages[0].From : Passages[0].To, upLevel);
        return supply > 0
            ? Math.Min(barrels * law.Rating(upLevel - entry, downLevel - exit, entry - exit), supply)
            : 0;
    }
}
