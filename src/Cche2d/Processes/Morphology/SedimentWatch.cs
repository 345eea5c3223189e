using Cche2d.Sediment;
using Cche2d.Settings;

namespace Cche2d.Processes.Morphology;

/// <summary>Warns, once for each, of what only a running model shows.</summary>
internal sealed class SedimentWatch(SedimentTransport sediment, List<string> warnings, StoredSettings stored)
{
    /// <summary>At this T the report's form of van Rijn's load is 1.6 times his later one.</summary>
    private const double HighStage = 6;

    /// <summary>
    /// A river follows a hydrograph that changes by less than this share while its wave passes.
    /// </summary>
    private const double MostAbruptness = 0.15;

    private bool watchesFlood = sediment.Options.MorphologicalFactor > 1;
    private long steps;
    private bool watchesStage = sediment.Options.BedLoad?.Formula == BedLoadFormula.VanRijn;
    private bool watchesFactor = sediment.HasSuspension;

    /// <summary>Comes after a step in which the bed may move.</summary>
    public void Check(double time)
    {
        // Looking ahead through a record takes time, and the answer changes only as a dry river fills.
        if (watchesFlood && long.IsPow2(++steps) && sediment.Control.Flood.Abruptness(time) > MostAbruptness)
        {
            watchesFlood = false;
            warnings.Add(
                $"The morphological_factor, {sediment.Options.MorphologicalFactor}, is too large for this flood: "
                    + "the inflow changes faster than the river can follow, so the bed will not see the real flood. "
                    + "Leave the factor out, and give the flood its real length."
            );
        }

        if (watchesStage && sediment.BedLoad!.MeanStage() > HighStage)
        {
            watchesStage = false;
            warnings.Add(
                "The van-rijn bed load is used far beyond its range: the mean transport stage T has passed 6, "
                    + "and the formula holds up to 3. It then gives over 1.5 times the load of his later formula. "
                    + "Use bed_load=\"van-rijn-1993\", or \"auto\"."
            );
        }

        if (watchesFactor && sediment.Clock.OutrunsSuspension)
        {
            watchesFactor = false;

            // The stress may lead only by what the suspended load lags, and such a bed outruns that lag.
            string dropped = sediment.Stresses.DropAcceleration()
                ? " The run goes on without acceleration."
                : "";
            stored.Set("sediment.acceleration", false);
            warnings.Add(
                $"The morphological_factor, {sediment.Options.MorphologicalFactor}, is too large for this flow's "
                    + "suspended load: bars may grow that the river does not have. "
                    + $"Use at most {sediment.Clock.SafeFactor}, or \"auto\".{dropped}"
            );
        }
    }
}
