using Cche2d.Sediment;
using Cche2d.Sediment.Formulas;
using Cche2d.Settings;

namespace Cche2d.Processes.Morphology;

/// <summary>The keys of the sediment that concern its suspended load.</summary>
internal static class SuspensionSettings
{
    public static readonly string[] Keys =
    [
        "suspended",
        "suspended_load",
        "suspended_factor",
        "fall_velocity",
        "adaptation",
        "acceleration",
        "slow_travel",
        "reference_height",
        "diffusivity",
    ];

    /// <summary>In the order of <see cref="SuspendedFormula"/>.</summary>
    private static readonly string[] Formulas = ["van-rijn", "wu", "camenen-larson", "van-rijn-delft3d"];

    /// <summary>Null if nothing is suspended. The keys are checked even so.</summary>
    public static SuspensionOptions? Read(Setting sediment, Grains grains, BedLoadOptions? bedLoad, Mud? mud)
    {
        double? fallVelocity = sediment["fall_velocity"]
            .OptionalNumber("from 0 to 5, in m/s", speed => speed is >= 0 and <= 5);
        var (adaptation, coefficient) = ReadAdaptation(sediment["adaptation"]);
        double? referenceHeight = sediment["reference_height"]
            .OptionalNumber("from 1e-5 to 10, in metres", height => height is >= 1e-5 and <= 10);
        var options = new SuspensionOptions(
            ReadFormula(sediment["suspended_load"], bedLoad),
            fallVelocity ?? grains.FallVelocity,
            adaptation,
            coefficient,
            referenceHeight,
            ScalarSettings.ReadDiffusivity(sediment),
            SedimentSettings.ReadFactor(sediment["suspended_factor"]),
            sediment["acceleration"].Flag(false),
            sediment["slow_travel"].Flag(false),
            mud
        );
        bool isSuspended = sediment["suspended"].Flag(false);
        if (!isSuspended && !sediment["suspended_load"].IsEmpty)
        {
            throw sediment["suspended_load"].Error("needs suspended=True");
        }

        if (!isSuspended && options.FeelsAcceleration)
        {
            throw sediment["acceleration"].Error("acts on the pick-up of sand, and needs suspended=True");
        }

        if (!isSuspended && options.TravelsSlowly)
        {
            throw sediment["slow_travel"].Error("acts on suspended sand, and needs suspended=True");
        }

        return isSuspended || mud is not null ? options : null;
    }

    private static (Adaptation Kind, double Coefficient) ReadAdaptation(Setting adaptation)
    {
        if (adaptation.IsEmpty)
        {
            return (Adaptation.Armanini, 0);
        }

        if (adaptation.IsText)
        {
            bool isProfile = adaptation.Choice("armanini", "profile") == "profile";
            return (isProfile ? Adaptation.Profile : Adaptation.Armanini, 0);
        }

        const string What = "\"armanini\", \"profile\" or a coefficient from 0.001 to 1000";
        return (Adaptation.Fixed, adaptation.Number(What, alpha => alpha is >= 1e-3 and <= 1e3));
    }

    private static SuspendedFormula ReadFormula(Setting name, BedLoadOptions? bedLoad)
    {
        if (name.IsEmpty)
        {
            return bedLoad?.Formula == BedLoadFormula.Wu ? SuspendedFormula.Wu : SuspendedFormula.VanRijn;
        }

        return (SuspendedFormula)Array.IndexOf(Formulas, name.Choice(Formulas));
    }
}
