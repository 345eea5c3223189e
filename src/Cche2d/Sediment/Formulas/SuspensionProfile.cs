using System.Numerics;
using Cche2d.Flow.State;

namespace Cche2d.Sediment.Formulas;

/// <summary>
/// Van Rijn's (1984) suspended load in equilibrium, for sand of 0.1 to 0.5 mm, and how fast it is approached.
/// </summary>
/// <param name="usesWu">Whether Wu, Wang and Jia's load takes the place of van Rijn's.</param>
internal readonly struct SuspensionProfile(Grains grains, SuspensionOptions options, bool usesWu)
{
    /// <summary>c₀, the volume concentration of packed grains.</summary>
    private const double Packed = 0.65;

    /// <summary>
    /// The formula's c_a grows without limit in thin, fast water, and was fitted below this.
    /// </summary>
    private const double DensestReference = 0.05;

    /// <summary>Van Rijn's lower limit of a/h.</summary>
    private const double LowestReference = 0.01;

    /// <summary>The upper limit of a/h: the profile needs most of the depth above a.</summary>
    private const double HighestReference = 0.2;

    /// <summary>The ω/u* at which van Rijn's suspension starts.</summary>
    private const double Onset = 2.5;

    /// <summary>The ω/u* by which the load has faded out, though hiding may move such grains.</summary>
    private const double NoSuspension = 4;

    private readonly double coefficient = options.Factor * 0.015 * grains.D50 * Math.Pow(grains.Size, -0.3);
    private readonly double weight = grains.Weight;
    private readonly double fallVelocity = options.FallVelocity;
    private readonly double height = options.ReferenceHeight ?? 0;
    private readonly double fixedAlpha = options.Coefficient;
    private readonly double wuScale = options.Factor * grains.RateScale;
    private readonly Adaptation adaptation = options.Adaptation;

    /// <summary>The depth mean c_e = F c_a, by volume; and the α of the exchange α ω (c_e − c).</summary>
    [MethodImpl(AggressiveInlining)]
    public (Wide Concentration, Wide Alpha) Equilibrium(Shields shields, Wide depth)
    {
        // Without bed friction, the grains' own shear stirs the water.
        var stirring = Select(shields.Total > 0, shields.Total, shields.OnGrains) + 1e-30;
        var settling = Min(fallVelocity / Sqrt(weight * stirring), 20);

        // k_s/h = 33 z₀/h, from the log law.
        Wide speedOverShear = Sqrt(shields.Mobility / stirring);
        Wide logRoughness = ClampLogLevel(Math.Log(33) - 1 - FlowConstants.Karman * speedOverShear);
        Wide logLevel = height > 0 ? ClampLogLevel(Vector.Log(height / (depth + Tiny))) : logRoughness;
        Wide level = Vector.Exp(logLevel);

        var stage = shields.Stage;
        var reference = Min(coefficient * stage * Sqrt(stage) / (level * depth + Tiny), DensestReference);
        var beta = 1 + 2 * Square(Min(settling, 1));
        Wide stratification = 2.5 * Power(settling * settling * reference * (1 / Packed), 0.4);
        Wide rouse = settling / (beta * FlowConstants.Karman) + stratification;
        var shape = Shape(Min(rouse, 20), level, logLevel);
        var mean = usesWu ? WuConcentration(shields, depth) : shape * reference;
        Wide fade = Min(Positive((NoSuspension - settling) * (1 / (NoSuspension - Onset))), 1);
        Wide alpha = adaptation switch
        {
            Adaptation.Armanini => Armanini(settling, level, logLevel),
            Adaptation.Profile => 1 / Max(shape, level),
            _ => new Wide(fixedAlpha),
        };
        return (mean * fade, alpha);
    }

    /// <summary>U ∂c_e/∂U over c_e, from the power of the excess stress and from the profile.</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide Response(Shields shields) =>
        5 + 3 / ((usesWu ? WuWangJia.SuspendedStage(shields) : shields.Stage) + Tiny);

    [MethodImpl(AggressiveInlining)]
    private static Wide ClampLogLevel(Wide logLevel) =>
        Min(Max(logLevel, Math.Log(LowestReference)), Math.Log(HighestReference));

    /// <summary>(6.29): F = (r^z − r^1.2) / ((1 − r)^z (1.2 − z)), with r = a/h.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Wide Shape(Wide rouse, Wide level, Wide logLevel)
    {
        // With x = (z − 1.2) ln r, F = −ln r × r^1.2 (1 − r)^−z (eˣ − 1)/x, whose last factor is regular at z
        // = 1.2.
        var x = (rouse - 1.2) * logLevel;
        var quotient = Select(Abs(x) < 1e-5, 1 + 0.5 * x, (Vector.Exp(x) - 1) / x);
        return -logLevel * Vector.Exp(1.2 * logLevel - rouse * Vector.Log(1 - level)) * quotient;
    }

    /// <summary>
    /// Armanini and Di Silvio (1988): 1/α = r + (1 − r) exp(−1.5 r^(−1/6) ω/u*). The adaptation length is U
    /// h/(α ω).
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static Wide Armanini(Wide settling, Wide level, Wide logLevel) =>
        1 / (level + (1 - level) * Vector.Exp(-1.5 * Vector.Exp(logLevel * (-1.0 / 6)) * settling));

    [MethodImpl(AggressiveInlining)]
    private Wide WuConcentration(Shields shields, Wide depth)
    {
        var speed = Sqrt(weight * shields.Mobility);
        Wide unitLoad = wuScale * WuWangJia.Suspended(shields, speed / (fallVelocity + 1e-6));
        return Min(unitLoad / (speed * depth + Tiny), DensestReference);
    }
}
