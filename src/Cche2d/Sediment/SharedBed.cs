namespace Cche2d.Sediment;

/// <summary>What all the sizes of a bed work with.</summary>
/// <param name="Stirring">Null unless sand is suspended.</param>
/// <param name="Acceleration">Null unless its pick-up answers to that.</param>
internal sealed record SharedBed(
    MovingBed Bed,
    BedStress Stress,
    BedLoadScratch Scratch,
    Submergence Submergence,
    Stirring? Stirring,
    Acceleration? Acceleration
)
{
    /// <summary>Takes up the present flow and bed, after the acceleration has.</summary>
    public void Update()
    {
        Stress.Update();
        Submergence.Update();
        Stirring?.Update();
    }
}
