namespace Cche2d.Flow.TimeMarching;

/// <summary>How far a pass moved the flow.</summary>
/// <param name="OfPass">√(Σ A Δη²) over the pass, weighted up where the passes converge slowly (m²).</param>
/// <param name="OfStep">The same since the start of the step.</param>
/// <param name="Largest">The pass's largest |Δη|, over the sum of local and typical depth.</param>
/// <param name="OfOutlets">The share of its discharge that an outlet's law still lacks.</param>
/// <param name="OfVelocity">The change that momentum asked for, in the same norm by its energy.</param>
internal readonly record struct PassChange(
    double OfPass,
    double OfStep,
    double Largest,
    double OfOutlets,
    double OfVelocity
)
{
    public static PassChange Failed => new(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN);
}
