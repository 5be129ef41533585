"""Our Excel file and our archive of feedback, read by other libraries."""

import zipfile

import openpyxl


def test_marks_keep_accents_numbers_and_text(acplab, tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "Zoë.acp").write_text("P = tau . a; Q = a; R = b")
    (tmp_path / "in" / "=1+1.acp").write_text("P = a; Q = a; R = b")
    acplab("grade", "4-root", "in", "--by-student", "-o", "marks.xlsx")
    header, formula, accented = openpyxl.load_workbook(tmp_path / "marks.xlsx").active.rows
    assert [cell.value for cell in header[:3]] == ["submission", "status", "points"]
    assert [cell.value for cell in accented[:3]] == ["Zoë", "passed", 2]
    assert (formula[0].value, formula[0].data_type, formula[2].value) == ("=1+1", "s", 0)


def test_lateness_is_a_truth_value_and_feedback_a_sound_archive(acplab, tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "élève_LATE_101_501_a.acp").write_text("P = tau . a; Q = a; R = b")
    acplab("grade", "4-root", "in", "--feedback", "feedback.zip", "-o", "marks.xlsx")
    header, row = openpyxl.load_workbook(tmp_path / "marks.xlsx").active.rows
    assert (header[-1].value, row[-1].value) == ("late", True)
    assert b"2 of 2 points" in zipfile.ZipFile(tmp_path / "feedback.zip").read("élève_101.txt")
