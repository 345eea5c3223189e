using Cche2d.Flow.Secondary;
using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Sediment;
using Cche2d.Sediment.Formulas;
using Cche2d.Settings;

namespace Cche2d.Processes.Morphology;

/// <param name="HardBed">Levels by node or cell; −∞ for none.</param>
internal sealed record SedimentSettings(
    SedimentOptions Options,
    MeshValues? HardBed,
    GradingSettings? Grading
)
{
    private static readonly string[] Formulas =
    [
        "van-rijn",
        "meyer-peter-muller",
        "engelund-hansen",
        "wu",
        "wilcock-crowe",
    ];

    /// <summary>By formula, the sizes that it was fitted to (mm).</summary>
    private static readonly (double Least, double Most)[] FittedSizes =
    [
        (0.2, 2),
        (0.4, 29),
        (0.19, 0.93),
        (0.06, 128),
        (0.5, 64),
    ];

    public static SedimentSettings? Read(
        Setting sediment,
        Mesh mesh,
        IReadOnlyDictionary<string, NamedArray> arrays,
        FlowConstants constants
    )
    {
        if (sediment.IsEmpty)
        {
            return null;
        }

        sediment.AllowKeys([
            "d50",
            "d90",
            "density",
            "porosity",
            "repose_angle",
            "bed_load",
            "suspended",
            "secondary_flow",
            "slope_effects",
            "morphological_factor",
            "fall_velocity",
            "hard_bed",
            "start_time",
            "sliding",
            "critical_shields",
            "bed_load_factor",
            "spiral_coefficient",
            "slope_coefficient",
            "suspended_factor",
            "adaptation",
            "reference_height",
            "diffusivity",
            "adaptation_length",
            "dry_repose_angle",
            "bank_erosion",
            .. GradingSettings.Keys,
        ]);
        var grading = GradingSettings.Read(sediment, mesh, arrays);
        var grains = ReadGrains(sediment, grading, constants);
        var bedLoad = ReadBedLoad(sediment);
        var suspension = ReadSuspension(sediment, grains);
        var factor = sediment["morphological_factor"];
        var hardBed = sediment["hard_bed"].IsEmpty
            ? null
            : MeshValues.Read(sediment["hard_bed"], mesh, arrays, Location.Nodes);
        SedimentOptions options = new(
            grains,
            sediment["porosity"]
                .OptionalNumber("a fraction from 0 to 0.9, such as 0.4, and not a percentage", p =>
                    p is >= 0 and <= 0.9
                ) ?? 0.4,
            ReadSlope(sediment["repose_angle"]) ?? Math.Tan(double.DegreesToRadians(32)),
            ReadThreshold(sediment, bedLoad, grains),
            sediment["slope_effects"].Flag(true),
            sediment["sliding"].Flag(true),
            bedLoad,
            sediment["suspended"].Flag(false) ? suspension : null,
            factor.Is("auto")
                ? null
                : factor.OptionalNumber("from 0 to 1e5, or \"auto\"", value => value is >= 0 and <= 1e5) ?? 1,
            sediment["start_time"].OptionalNumber("zero or positive, in seconds", time => time >= 0) ?? 0,
            hardBed is not null,
            new BankOptions(
                ReadSlope(sediment["dry_repose_angle"]),
                sediment["bank_erosion"]
                    .OptionalNumber("a share from 0 to 1", share => share is >= 0 and <= 1) ?? 0
            )
        );
        if (options is { Sliding: false, Banks.DryReposeSlope: not null })
        {
            throw sediment["dry_repose_angle"].Error("needs sliding, which is off");
        }

        grading?.Complete(sediment, options, own => ReadThreshold(sediment, bedLoad, own));
        return new(options, hardBed, grading);
    }

    /// <summary>Whose curvature turns the bed load; null if none does.</summary>
    public static CurvatureSource? ReadCurvature(Setting sediment)
    {
        var secondary = sediment["secondary_flow"];
        bool isOn = secondary.IsText || secondary.Flag(true);
        bool followsMesh = secondary.IsText && secondary.Choice("streamlines", "mesh") == "mesh";
        if (!isOn || sediment["bed_load"].IsOff)
        {
            return null;
        }

        return followsMesh ? CurvatureSource.MeshLines : CurvatureSource.Streamlines;
    }

    /// <summary>What is allowed, but likely to mislead.</summary>
    public IEnumerable<string> Warnings(bool hasFriction)
    {
        double size = Math.Round(1000 * Options.Grains.D50, 9);
        List<string> ranges = [];
        if (
            Options.BedLoad?.Formula is { } formula
            && FittedSizes[(int)formula] is var (least, most)
            && (size < least || size > most)
        )
        {
            ranges.Add($"the {Formulas[(int)formula]} formula was fitted to {least} to {most} mm");
        }

        if (Options.Suspension?.Factor > 0 && size is < 0.1 or > 0.5)
        {
            ranges.Add("the reference concentration was fitted to 0.1 to 0.5 mm");
        }

        if (ranges.Count > 0)
        {
            yield return $"{(Grading is null ? "sediment.d50" : "The median size")} is {size:G4} mm, which is out of range: {string.Join(", and ", ranges)}.";
        }

        if (Options.BedLoad?.Formula == BedLoadFormula.EngelundHansen && Options.Suspension is not null)
        {
            yield return "The engelund-hansen formula gives the total load, so with suspended=True the suspended load counts twice.";
        }

        if (!hasFriction && Options.BedLoad is { Formula: not BedLoadFormula.VanRijn })
        {
            yield return $"The {Formulas[(int)Options.BedLoad.Formula]} formula runs on the bed's friction. There is none, so no bed load moves.";
        }
    }

    private static double? ReadSlope(Setting angle) =>
        angle.OptionalNumber("from 5 to 89 degrees", degrees => degrees is >= 5 and <= 89) is { } given
            ? Math.Tan(double.DegreesToRadians(given))
            : null;

    private static double ReadThreshold(Setting sediment, BedLoadOptions? bedLoad, Grains grains) =>
        sediment["critical_shields"]
            .OptionalNumber("a Shields number from 0.001 to 10", shields => shields is >= 1e-3 and <= 10)
        ?? bedLoad?.Formula switch
        {
            BedLoadFormula.MeyerPeterMuller => MeyerPeterMuller.CriticalShields,
            BedLoadFormula.Wu => WuWangJia.CriticalShields,
            BedLoadFormula.WilcockCrowe => 0,
            _ => grains.CriticalShields,
        };

    private static Grains ReadGrains(Setting sediment, GradingSettings? grading, FlowConstants constants)
    {
        double d50 =
            grading is not null && sediment["d50"].IsEmpty
                ? grading.Percentile(0.5)
                : GradingSettings.ReadSize(sediment["d50"]);
        return constants.WaterViscosity < 1e-8
            ? throw new InputException("water_viscosity must be at least 1e-8 m²/s in a model with sediment.")
            : new(
                d50,
                sediment["d90"]
                    .OptionalNumber($"from d50, {d50}, to 100 times that and at most 2, in metres", size =>
                        size >= d50 && size <= (grading is null ? Math.Min(100 * d50, 2) : 2)
                    ) ?? Math.Max(2 * d50, grading?.Percentile(0.9) ?? 0),
                sediment["density"]
                    .OptionalNumber("from 1010 to 25000, in kg/m³", density =>
                        density is >= 1010 and <= 25000
                    ) ?? 2650,
                constants
            );
    }

    private static BedLoadOptions? ReadBedLoad(Setting sediment)
    {
        var formula = sediment["bed_load"];

        BedLoadOptions options = new(
            formula.IsAbsent || formula.IsOff
                ? BedLoadFormula.VanRijn
                : (BedLoadFormula)Array.IndexOf(Formulas, formula.Choice(Formulas)),
            ReadFactor(sediment["bed_load_factor"]),
            ReadCurvature(sediment),
            sediment["spiral_coefficient"]
                .OptionalNumber("from 0 to 50; the report has 7", value => value is >= 0 and <= 50) ?? 7,
            sediment["slope_coefficient"]
                .OptionalNumber("from 0.05 to 50; the report has 1.7", value => value is >= 0.05 and <= 50)
                ?? 1.7,
            sediment["adaptation_length"]
                .OptionalNumber("from 0 to 1e6, in metres", length => length is >= 0 and <= 1e6)
                is > 0
                    and var lag
                ? lag
                : null
        );
        return formula.IsOff ? null : options;
    }

    private static SuspensionOptions ReadSuspension(Setting sediment, Grains grains)
    {
        var adaptation = sediment["adaptation"];
        return new(
            sediment["fall_velocity"].OptionalNumber("from 0 to 5, in m/s", speed => speed is >= 0 and <= 5)
                ?? grains.FallVelocity,
            adaptation.IsEmpty ? Adaptation.Armanini
                : !adaptation.IsText ? Adaptation.Fixed
                : adaptation.Choice("armanini", "profile") == "profile" ? Adaptation.Profile
                : Adaptation.Armanini,
            adaptation.IsText
                ? 0
                : adaptation.OptionalNumber(
                    "\"armanini\", \"profile\" or a coefficient from 0.001 to 1000",
                    alpha => alpha is >= 1e-3 and <= 1e3
                ) ?? 0,
            sediment["reference_height"]
                .OptionalNumber("from 1e-5 to 10, in metres", height => height is >= 1e-5 and <= 10),
            ScalarSettings.ReadDiffusivity(sediment),
            ReadFactor(sediment["suspended_factor"])
        );
    }

    private static double ReadFactor(Setting factor) =>
        factor.OptionalNumber("a multiplier from 0 to 1000", value => value is >= 0 and <= 1e3) ?? 1;
}
