// OR_TWIN hands the call, with its arguments in place, to the portable twin on older processors.
#define OR_TWIN(twin) \
	CMPB ·useAVX2(SB), $0; \
	JNE  2(PC); \
	JMP  twin(SB)
