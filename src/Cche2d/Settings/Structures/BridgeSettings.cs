using Cche2d.Flow.State;
using Cche2d.Flow.Structures;
using Cche2d.Meshes;

namespace Cche2d.Settings.Structures;

internal sealed class BridgeSettings(Setting setting, string name, Mesh mesh)
    : LineSettings(setting, name, mesh, ["soffit", "deck", "blockage"])
{
    protected override Structure Build(FlowFields flow, Action<string> warn)
    {
        double soffit = ReadLevel(Setting["soffit"]);
        double deck = ReadLevel(Setting["deck"]);
        if (soffit > deck)
        {
            throw Setting["soffit"].Expected($"no higher than the deck, {deck} m");
        }

        double? blockage = Setting["blockage"]
            .OptionalNumber("a share from 0 to 1", share => share is >= 0 and <= 1);
        double datum = flow.Geometry.Datum;
        var bridge = new Bridge(flow, Name, Pieces, soffit - datum, deck - datum, blockage ?? 0);
        double lowest = Enumerable.Range(0, Pieces.Length).Min(bridge.Ground) + datum;
        if (soffit <= lowest)
        {
            warn($"has no opening: its soffit, {soffit} m, is not above the lowest ground, {lowest:G6} m");
        }

        return bridge;
    }
}
