using Cche2d.Flow.State;
using Cche2d.Forcings;

namespace Cche2d.Flow.Boundaries;

/// <summary>
/// A discharge per unit width (m²/s): the forcing, times a profile by node if there is one (5.1).
/// </summary>
/// <param name="firstNode">The node that the profile starts at.</param>
internal sealed class UnitDischargeInlet(
    FlowFields flow,
    string name,
    BoundaryEdge[] edges,
    Forcing forcing,
    Inflow inflow,
    nint firstNode
) : Inlet(flow, name, edges, forcing, inflow)
{
    public double[]? Profile { get; set; }

    protected override void ShareOut(double forcing)
    {
        for (int n = 0; n < Edges.Length; n++)
        {
            Fluxes[n] = Math.Max(forcing * Edges[n].Length * MeanProfile(n), -CriticalFlux(n, Depths[n]));
            double unitDischarge = Math.Max(Fluxes[n], 0) / Edges[n].Length;
            double criticalDepth = Math.Cbrt(Math.Pow(unitDischarge, 2) / Flow.Gravity);
            Depths[n] = Math.Max(Depths[n], criticalDepth);
        }
    }

    protected override void ShareOut(double forcing, double depth)
    {
        for (int n = 0; n < Edges.Length; n++)
        {
            Fluxes[n] = forcing * Edges[n].Length * MeanProfile(n);
            Depths[n] = depth;
        }
    }

    /// <summary>The mean of the edges, sharpened to the node's own value of the profile.</summary>
    protected override double NormalSpeed(nint node, int first, int second)
    {
        double meanSpeed = base.NormalSpeed(node, first, second);
        return meanSpeed * 2 * ProfileAt(node) / (MeanProfile(first) + MeanProfile(second) + Tiny);
    }

    private double ProfileAt(nint node) => Profile?[(node - firstNode) / Edges[0].Family.Edges.Along] ?? 1;

    private double MeanProfile(int edge) =>
        0.5 * (ProfileAt(Edges[edge].FirstNode) + ProfileAt(Edges[edge].SecondNode));
}
