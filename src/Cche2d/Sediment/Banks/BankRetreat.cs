using Cche2d.Sediment.BedChange;
using Cche2d.Sediment.Graded;

namespace Cche2d.Sediment.Banks;

/// <summary>What gravity does after the loads: banks feed their toes, and steep slopes slide.</summary>
internal sealed class BankRetreat
{
    private readonly Sliding? sliding;
    private readonly ToeErosion? toeErosion;

    public BankRetreat(SedimentSite site, MovingBed bed, Mixture? mixture, SedimentOptions options)
    {
        var (dryReposeSlope, toeShare) = options.Banks;
        var mover = new CornerMover(site.Flow.Geometry, site.Pool, bed, mixture);
        if (options.Sliding)
        {
            sliding = new Sliding(site.Flow, site.Pool, bed, mover, options.ReposeSlope, dryReposeSlope);
        }

        if (toeShare > 0)
        {
            toeErosion = new ToeErosion(site.Flow, site.Pool, bed, mover, toeShare);
        }
    }

    public void Apply()
    {
        toeErosion?.Apply();
        sliding?.Relax();
    }
}
