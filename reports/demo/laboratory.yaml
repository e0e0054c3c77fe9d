# The laboratory is made up. The figures of the budgets come from RI 03-07.13, the Eurachem/CITAC guide (QUAM)
# and a paper on pH; each file names its source.
laboratory:
  name: Демонстрационная лаборатория (вымышленная)
  accreditation_number: DEMO-0000
  uncertainty_procedure: РИ 03-07.13
accounts:
  analyst: Аналитик (демо)
  manager: Менеджер по качеству (демо)
  auditor: Аудитор (демо)
examples:
  - budget: ri-6-2.yaml
    status: approved
    procedure:
      code: ДЕМО-01
      name: Отмеривание объема раствора мерной колбой
      standard: РИ 03-07.13, пример 6.2
      object: Водные растворы
      range: 250 см³
      area: Подготовка растворов
  - budget: quam-a1.yaml
    status: approved
    procedure:
      code: ДЕМО-02
      name: Приготовление градуировочного раствора кадмия
      standard: Руководство Eurachem/CITAC, пример A1
      object: Градуировочный раствор
      range: около 1000 мг/л
      area: Подготовка растворов
  - budget: quam-a2.yaml
    status: submitted
    procedure:
      code: ДЕМО-03
      name: Стандартизация раствора гидроксида натрия
      standard: Руководство Eurachem/CITAC, пример A2
      object: Раствор NaOH
      range: около 0,1 моль/л
      area: Титриметрия
  - budget: quam-a3.yaml
    status: draft
    procedure:
      code: ДЕМО-04
      name: Кислотно-основное титрование соляной кислоты
      standard: Руководство Eurachem/CITAC, пример A3
      object: Раствор HCl
      range: около 0,1 моль/л
      area: Титриметрия
  - budget: quam-a5.yaml
    status: approved
    procedure:
      code: ДЕМО-05
      name: Определение кадмия, выделяющегося из керамической посуды
      standard: Руководство Eurachem/CITAC, пример A5
      object: Керамическая посуда
      range: около 0,015 мг/дм²
      area: Атомная абсорбция
      empirical: true
  - budget: quam-a7.yaml
    status: approved
    procedure:
      code: ДЕМО-06
      name: Определение свинца в воде методом двойного изотопного разбавления
      standard: Руководство Eurachem/CITAC, пример A7; РИ 03-07.13, пример 6.3
      object: Вода
      range: около 0,05 мкмоль/г
      area: Масс-спектрометрия
  - budget: ph.yaml
    status: approved
    procedure:
      code: ДЕМО-07
      name: Измерение водородного показателя
      standard: Статья Ю. В. Грачевой о погрешности и неопределенности измерений pH
      object: Водные растворы
      range: от 0,6 до 9,18 ед. pH
      area: Потенциометрия
