using Cche2d.Flow.State;
using Cche2d.Meshes.Lines;

namespace Cche2d.Flow.Structures;

/// <summary>
/// The flow between the piers, open or under pressure, and that over the deck. The velocity head that the
/// water gains between the piers is lost.
/// </summary>
/// <param name="soffit">Above the datum, as is the deck (m).</param>
/// <param name="blockage">The share of the opening's width that piers and debris take.</param>
internal sealed class Bridge(
    FlowFields flow,
    string name,
    LinePiece[] pieces,
    double soffit,
    double deck,
    double blockage
) : LineStructure(flow, name, pieces)
{
    /// <summary>C of a deck, which is HEC-RAS's 2.6 in feet (m^½/s).</summary>
    private const double DeckCoefficient = 1.44;

    public override double Sill(int passage)
    {
        double ground = Ground(passage);
        return ground < soffit && blockage < 1 ? ground : Math.Max(deck, ground);
    }

    protected override double UnitDischarge(int passage, Heights water, double ground)
    {
        double under = Laws.Deck(water.Above(ground), opening: Math.Max(soffit - ground, 0));
        double over = Laws.Weir(water.Above(Math.Max(deck, ground)));
        return (1 - blockage) * under + DeckCoefficient / Laws.IdealCoefficient * over;
    }
}
