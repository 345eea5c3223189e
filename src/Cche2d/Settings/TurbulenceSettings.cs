using Cche2d.Turbulence;

namespace Cche2d.Settings;

internal enum ClosureKind
{
    None,
    Parabolic,
    MixingLength,
    KEpsilon,
    Constant,
}

/// <param name="Value">The parabolic model's coefficient, or the constant viscosity.</param>
internal sealed record TurbulenceSettings(ClosureKind Kind, double Value = 0, InletTurbulence Inlet = default)
{
    public static TurbulenceSettings Read(Setting turbulence)
    {
        if (turbulence.IsAbsent || turbulence.IsOff)
        {
            return turbulence.IsAbsent ? new(ClosureKind.Parabolic, 1) : new(ClosureKind.None);
        }

        switch (turbulence.Kind("parabolic", "mixing-length", "k-epsilon", "constant-viscosity"))
        {
            case "parabolic":
                turbulence.AllowKeys("type", "coefficient");
                return new(
                    ClosureKind.Parabolic,
                    turbulence["coefficient"].OptionalNumber("zero or positive", a => a >= 0) ?? 1
                );
            case "mixing-length":
                turbulence.AllowKeys("type");
                return new(ClosureKind.MixingLength);
            case "k-epsilon":
                turbulence.AllowKeys("type", "inlet");
                bool fromProduction =
                    !turbulence["inlet"].IsEmpty
                    && turbulence["inlet"].Choice("intensity", "production") == "production";
                return new(
                    ClosureKind.KEpsilon,
                    Inlet: fromProduction ? InletTurbulence.Production : InletTurbulence.Intensity
                );
            default:
                turbulence.AllowKeys("type", "nu");
                return new(
                    ClosureKind.Constant,
                    turbulence["nu"].Number("zero or positive, in m²/s", nu => nu >= 0)
                );
        }
    }
}
