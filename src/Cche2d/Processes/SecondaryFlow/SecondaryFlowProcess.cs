using Cche2d.Flow.Secondary;
using Cche2d.Flow.TimeMarching;
using Cche2d.Processes.Morphology;
using Cche2d.Settings;

namespace Cche2d.Processes.SecondaryFlow;

/// <summary>The spiral flow of bends, and the momentum that it moves towards the outer bank.</summary>
internal sealed class SecondaryFlowProcess : Process
{
    private static readonly FieldEntry Curvature = new(
        "curvature",
        "m-1",
        "curvature that drives the spiral",
        "land_surface_water_flow__effective_curvature"
    );

    public static readonly ProcessKind Kind = new(
        new SettingsSchema(Keys: ["secondary_flow"], MapPaths: []),
        [Curvature],
        site => new SecondaryFlowProcess(site)
    );

    private SecondaryFlowProcess(ProcessSite site)
    {
        var setting = site.Settings.Root["secondary_flow"];
        if (setting.IsAbsent || setting.IsOff)
        {
            return;
        }

        if (!setting.IsFlag)
        {
            setting.AllowKeys("lag", "dispersion");
        }

        bool lags = setting["lag"].Flag(true);
        double factor = ReadDispersion(setting["dispersion"]);

        // The bed feels the same spiral, so its choice of curvature holds for both.
        var source = SedimentSettings.ReadCurvature(site.Settings.Root["sediment"])
            ?? CurvatureSource.Streamlines;
        var curvature = new Curvature(site.Flow, site.Pool, site.Sweep, site.Gradient, source);
        Spiral = new SpiralFlow(site.Flow, site.Pool, site.Sweep, site.Transport.Value, curvature, lags);
        if (factor > 0)
        {
            Field wallDistance = site.Boundaries.MeasureWallDistance(site.Pool.Allocate());
            var dispersion = new Dispersion(site.Flow, site.Pool, Spiral.Remembered, wallDistance, factor);
            dispersion.AddTo(site.Solver.MomentumTerms);
        }
    }

    /// <summary>Null unless the flow itself has a secondary flow.</summary>
    public SpiralFlow? Spiral { get; }

    public override bool StirsStillWater => Spiral is not null;

    public override IEnumerable<ProcessField> Fields =>
        Spiral is null
            ? [ProcessField.Missing(Curvature, needs: "secondary_flow")]
            : [new(Curvature, () => Spiral.Remembered, FieldExtent.WhereWet)];

    public override void Visit(IStateVisitor visitor) =>
        Spiral?.Visit(visitor.OptionalAfter("secondary_flow"), "spiral");

    public override void Advance(StepPlan plan, double courant) => Spiral?.Advance(courant);

    private static double ReadDispersion(Setting dispersion)
    {
        if (dispersion.IsFlag)
        {
            return dispersion.Flag(true) ? 1 : 0;
        }

        const string What = "true, false or a multiplier from 0 to 2";
        return dispersion.OptionalNumber(What, factor => factor is >= 0 and <= 2) ?? 1;
    }
}
