using Cche2d.Sediment.Formulas;
using Cche2d.Sediment.Stress;

namespace Cche2d.Sediment.Suspension;

/// <summary>
/// Writes α ω (m/s), at which the water trades sand with the bed. Sand that travels at β U has 1/β times as long
/// to settle on its way, so α is divided by β.
/// </summary>
internal readonly struct ExchangeVelocity(
    BedShear shear,
    Stirring stirring,
    SedimentOptions options,
    Field velocity
) : IKernel
{
    private readonly VanRijnSuspension profile = new(options.Grains, options.Suspension!);
    private readonly double fallVelocity = options.Suspension!.FallVelocity;
    private readonly Adaptation adaptation = options.Suspension.Adaptation;
    private readonly double fixedAlpha = options.Suspension.Coefficient;
    private readonly bool travelsSlowly = options.Suspension.TravelsSlowly;

    [MethodImpl(AggressiveInlining)]
    public void Apply(nint k)
    {
        var column = stirring.At(k, fallVelocity);
        Wide ofSettling = fallVelocity * Alpha(k, column);
        velocity[k] = travelsSlowly ? ofSettling / column.SandSpeedShare : ofSettling;
    }

    [MethodImpl(AggressiveInlining)]
    private Wide Alpha(nint k, WaterColumn column) =>
        adaptation switch
        {
            Adaptation.Armanini => stirring.Armanini(k, column),
            Adaptation.Profile => 1 / Max(profile.Shape(shear.At(k), column), column.Level),
            _ => new Wide(fixedAlpha),
        };
}
