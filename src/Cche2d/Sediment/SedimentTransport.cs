using Cche2d.Flow.Secondary;
using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;
using Cche2d.Sediment.Graded;

namespace Cche2d.Sediment;

/// <summary>Chapter 6 of the report as a list of stages, which follow each step of the flow.</summary>
internal sealed class SedimentTransport
{
    /// <summary>
    /// Bed load sorts the active layer in as many parts of a step as keep it from running out. Beyond this
    /// many, the next steps are shorter.
    /// </summary>
    private const int MostSubsteps = 50;

    private readonly SedimentSite site;
    private readonly SharedBed shared;
    private readonly BedForecast forecast;
    private readonly SpiralFlow? ownSpiral;
    private readonly SpiralFlow? spiral;
    private readonly Sliding? sliding;
    private readonly ToeErosion? toeErosion;
    private readonly OutletBeds outlets;

    /// <summary>By class.</summary>
    private readonly Ledger[] accounts;

    /// <summary>The morphological factor of the step that is being followed.</summary>
    private double factor;

    /// <param name="flowsSpiral">That of the flow itself, if it has one.</param>
    public SedimentTransport(
        SedimentSite site,
        SpiralFlow? flowsSpiral,
        SedimentOptions options,
        GradingOptions? grading
    )
    {
        var flow = site.Flow;
        var pool = site.Pool;
        var sweep = site.Sweep;
        this.site = site;
        Options = options;
        Bed = new MovingBed(flow, pool, sweep, options);
        Clock = new BedClock(options.MorphologicalFactor, options.StartTime);
        if (options.BedLoad?.Curvature is { } source)
        {
            if (flowsSpiral is null)
            {
                var transport = site.Transport.Value;
                var curvature = new Curvature(flow, pool, sweep, site.Gradient, source);
                ownSpiral = new SpiralFlow(flow, pool, sweep, transport, curvature, lags: false);
            }

            spiral = flowsSpiral ?? ownSpiral;
        }

        Mixture = grading is null ? null : new Mixture(flow, pool, sweep, Bed, grading, options.Grains.D90);
        var stress = new BedStress(flow, pool, sweep, Mixture, options);
        var stirring = options.Suspension is { Mud: null } sand
            ? new Stirring(flow, pool, sweep, stress, sand.ReferenceHeight)
            : null;
        var acceleration = options.Suspension is { FeelsAcceleration: true } ? new Acceleration(site) : null;
        var scratch = new BedLoadScratch(site, stress.Slope, options.ThresholdPerSlope);
        var submergence = new Submergence(flow, pool, sweep);
        shared = new SharedBed(Bed, stress, scratch, submergence, stirring, acceleration);
        var byClass = grading?.Classes.Select(options.For) ?? [options];
        Classes = [.. byClass.Select(NewClass)];
        HasSuspension = Classes.Any(size => size.Suspension is not null);
        var mover = new CornerMover(flow.Geometry, pool, Bed, Mixture);
        if (options.Sliding)
        {
            sliding = new Sliding(flow, pool, Bed, mover, options.ReposeSlope, options.Banks.DryReposeSlope);
        }

        if (options.Banks.ToeShare > 0)
        {
            toeErosion = new ToeErosion(flow, pool, Bed, mover, options.Banks.ToeShare);
        }

        double density = options.Grains.Density;
        forecast = new BedForecast(site, Classes, density * Bed.Solidity);
        Ledger whole = new("sediment", () => BedGain() + Classes.Sum(size => size.Suspended()) / density);
        accounts = Mixture is null ? [whole] : [.. Classes.Select(NewAccount)];
        Ledgers = [.. accounts.Prepend(whole).Distinct()];
        outlets = new OutletBeds(site, Bed, Mixture, Classes, accounts);

        GrainClass NewClass(SedimentOptions own, int size) =>
            new(site, shared, new BedShare(Bed, Mixture, size), own);

        Ledger NewAccount(GrainClass size, int n)
        {
            return new Ledger($"sediment_{n}", Stored, whole);

            double Stored() => size.Solidity * Mixture.Layers.Gain(n) + size.Suspended() / density;
        }
    }

    public SedimentOptions Options { get; }

    public MovingBed Bed { get; }

    public BedClock Clock { get; }

    /// <summary>Null for one size.</summary>
    public Mixture? Mixture { get; }

    public GrainClass[] Classes { get; }

    /// <summary>Of sand, of mud or of both.</summary>
    public bool HasSuspension { get; }

    /// <summary>The whole, and then each class of a graded bed.</summary>
    public Ledger[] Ledgers { get; }

    /// <summary>The budget runs on the bed's clock, and on the flow's while the bed is held.</summary>
    private double BookedFactor => factor > 0 ? factor : 1;

    /// <summary>The classes that have a bed load, which are the last.</summary>
    private ReadOnlySpan<GrainClass> Rolling =>
        Options.BedLoad is null ? [] : Classes.AsSpan(Mixture is { HasMud: true } ? 1 : 0);

    private double ThinDepth => site.Solver.Water.ThinDepth;

    /// <summary>Van Rijn's T in the last step, weighted by discharge.</summary>
    public double MeanStage()
    {
        Totals totals = default;
        foreach (var size in Rolling)
        {
            totals += site.Sweep.Reduce(new StageGauge(site.Flow, size.Shear));
        }

        return totals.Sum / (totals.SecondSum + Tiny);
    }

    public void TakeUpBed()
    {
        Bed.Restart();
        Mixture?.TakeUpBed();
    }

    /// <summary>
    /// Finds what a finished flow step could carry. Returns how many times too long it is for the bed, or 0.
    /// </summary>
    /// <param name="courant">The most cells that the water crossed in it.</param>
    public double Judge(StepPlan plan, double courant)
    {
        var rates = UpdateSuspension();
        Field? curvature = ownSpiral?.Advance(SpiralAgeing(plan, courant)) ?? spiral?.Remembered;
        return Clock.Excess(plan, rates + UpdateBedLoad(curvature, plan.EndTime), forecast);
    }

    /// <summary>A steady run holds the bed, so only the suspended load needs the flow.</summary>
    public void Hold()
    {
        Clock.Forget();
        if (HasSuspension)
        {
            UpdateSuspension();
        }
    }

    /// <summary>Carries the suspended load through a step that stands.</summary>
    public void Carry(StepPlan plan)
    {
        factor = Clock.Advance(plan);
        if (!HasSuspension)
        {
            return;
        }

        if (Mixture is not null && factor != 0)
        {
            foreach (var size in Classes)
            {
                size.Suspension?.Loosen(Mixture.Layers, factor * plan.Duration);
            }
        }

        double booked = BookedFactor;
        for (int size = 0; size < Classes.Length; size++)
        {
            var (inflow, outflow, pickedUp) = Classes[size].Suspension?.Advance(plan, factor) ?? default;
            accounts[size].BookCrossing(booked * inflow);
            accounts[size].BookCrossing(-booked * outflow);

            // The store in suspension is not scaled by the factor, and a held bed gives and takes without
            // changing.
            double stored = inflow - outflow + pickedUp;
            accounts[size].BookSource((1 - booked) * stored - (factor - booked) * pickedUp);
        }

        if (factor > 0)
        {
            Mixture?.Settle();
        }
    }

    /// <summary>Moves the bed, after <see cref="Carry"/>.</summary>
    public void MoveBed(StepPlan plan)
    {
        double turnover = Options.BedLoad is not null ? AdvanceBedLoad(plan) : 0;

        if (factor > 0)
        {
            Mixture?.Cover?.Remember(site.Sweep);
            outlets.Follow();
            double move = Math.Max(Bed.LargestMove(ThinDepth), Mixture?.MeasureSorting(ThinDepth) ?? 0);
            double overrun = turnover / (0.8 * MostSubsteps);
            Clock.Observe(move, overrun, factor * plan.Duration);
            toeErosion?.Apply();
            sliding?.Relax();
            Bed.Publish();
            site.Boundaries.FollowBed();
        }
    }

    /// <summary>
    /// Brings the classes' shear and equilibrium concentration up to date, for reading. The model's state
    /// stays as it is.
    /// </summary>
    public void DiagnoseSuspension()
    {
        site.Solver.Diagnose();
        UpdateSuspension();
    }

    /// <summary>The same, and then their bed load.</summary>
    public void DiagnoseBedLoad(double time)
    {
        DiagnoseSuspension();
        UpdateBedLoad(spiral?.Read(), time);
    }

    /// <summary>The bed and what is in suspension outlive a change of the sediment's settings.</summary>
    /// <param name="gradingFingerprint">Of the fractions that the settings give to a graded bed.</param>
    public void Visit(IStateVisitor visitor, double gradingFingerprint)
    {
        var lasting = visitor.OptionalAfter("sediment");
        var ofSettings = visitor.ResetBy("sediment");
        lasting.Visit("bed.change", Bed.Change);
        ofSettings.Visit("sediment.hard_bed", Bed.Hard);
        Clock.Visit(visitor);
        Array.ForEach(Ledgers, ledger => ledger.Visit(ofSettings));
        ownSpiral?.Visit(ofSettings.ResetBy("secondary_flow"), "bed_spiral");

        var ofClasses = Mixture?.Visit(visitor, gradingFingerprint) ?? lasting;
        foreach (var (n, size) in Classes.Index())
        {
            size.Visit(ofSettings, Mixture is null ? "sediment" : $"sediment.{n}");
            if (size.Suspension is { } suspension)
            {
                string name = Mixture is null ? "concentration" : $"grading.{n}.concentration";
                ofClasses.Visit(name, suspension.Scalar.Values);
            }
        }
    }

    /// <summary>
    /// How far a step outdates a spiral that only the bed feels. A real one lags by many depths of travel, so it
    /// may stand while the water crosses four cells, unless the bed takes half of its longest step meanwhile.
    /// </summary>
    private double SpiralAgeing(StepPlan plan, double courant) =>
        Math.Clamp(2 * Clock.ShareOfLimit(plan.Duration), 0.25 * courant, courant);

    /// <summary>The solids that the bed has gained (m³). Mud among grains has its own porosity.</summary>
    private double BedGain() =>
        Mixture is { HasMud: true }
            ? Bed.Gain() + (Classes[0].Solidity - Bed.Solidity) * Mixture.Layers.Gain(0)
            : Bed.Gain();

    /// <summary>And the shear, on which bed load runs too.</summary>
    private BedRates UpdateSuspension()
    {
        // Its solve takes the memory that the others write to.
        shared.Acceleration?.Update();
        Mixture?.Describe();
        shared.Update();
        var rates = StartRates();
        foreach (var size in Classes)
        {
            size.Shear.Update();
            rates = rates.WithSize(size.Suspension?.Update(ThinDepth) ?? default);
        }

        return rates;
    }

    private BedRates UpdateBedLoad(Field? curvature, double time)
    {
        var rates = StartRates();
        foreach (var size in Rolling)
        {
            rates = rates.WithSize(size.UpdateBedLoad(ThinDepth, curvature, time));
        }

        return rates;
    }

    private BedRates StartRates()
    {
        if (Mixture is not null)
        {
            site.Sweep.Run(new Clear(Mixture.StabilityRate));
        }

        return default;
    }

    /// <summary>Returns how many active layers the step could have emptied.</summary>
    private double AdvanceBedLoad(StepPlan plan)
    {
        double booked = BookedFactor;
        double turnover = 0;
        shared.Scratch.XiRelief.Update();
        shared.Scratch.EtaRelief.Update();
        foreach (var size in Rolling)
        {
            size.RememberBedLoad();
            turnover = Math.Max(turnover, size.Exner!.Prepare(factor * plan.Duration));
        }

        int parts = (int)Math.Clamp(Math.Ceiling(turnover), 1, MostSubsteps);
        double duration = plan.Duration / parts;
        bool mayRunOut = parts == MostSubsteps;
        for (int part = 0; part < parts; part++)
        {
            Mixture?.UpdateSurface();
            for (int size = Classes.Length - Rolling.Length; size < Classes.Length; size++)
            {
                var exner = Classes[size].Exner!;
                var account = accounts[size];
                double inflow = exner.Advance(plan, factor * duration, booked * duration, account, mayRunOut);
                account.BookSource((factor - booked) * (duration * inflow));
            }

            if (factor > 0)
            {
                Mixture?.Settle();
            }
        }

        return turnover;
    }
}
