"""Read pulses from files, and save and export pulses and spectra."""
