namespace Cche2d.Sediment;

/// <summary>What all the sizes of a bed work with.</summary>
internal sealed record SharedBed(MovingBed Bed, BedStress Stress, BedLoadScratch Scratch);
